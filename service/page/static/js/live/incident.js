// An incident's first plan and its re-plans, in order.

import { get } from "../api.js";
import { h } from "../dom.js";

const MOST_JOBS = 200;

export async function incidentJobs(job, signal) {
  const { items } = await get(`v1/jobs?incident_id=${job.incident_id}&limit=${MOST_JOBS}`, signal);
  return items.reverse();
}

export function incidentTrail(jobs, shown, { clock }) {
  const step = (job) =>
    h(
      "a",
      { href: `#/jobs/${job.id}`, "aria-current": job.id === shown.id && "page" },
      job.parent_plan_id ? `Re-plan at ${clock.at(job.now_minute)}` : "First plan",
      job.options.effort === "thorough" && ", searched longer",
    );
  return jobs.length > 1 && h("nav.tabs", { "aria-label": "This incident" }, jobs.map(step));
}
