// A plan with all that is needed to show it.

import { get } from "../api.js";
import { sceneOf } from "../scene.js";

export async function loadPlan(id, signal) {
  const plan = await get(`v1/plans/${id}`, signal);
  const path = `v1/jobs/${plan.job_id}`;
  const [job, scenario] = await Promise.all([get(path, signal), get(`${path}/scenario`, signal)]);
  return { plan, job, scene: sceneOf(scenario) };
}
