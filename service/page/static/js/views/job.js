// A job: its progress while it runs, then its result.

import { follow, get, post } from "../api.js";
import { lineDiagrams } from "../diagram.js";
import { fill, h } from "../dom.js";
import { STRATEGIES, count, dateTime, number, titleOf } from "../format.js";
import {
  button,
  card,
  faultList,
  heading,
  link,
  reporting,
  stateBadge,
  warningList,
} from "../parts.js";
import { incidentJobs, incidentTrail } from "../live/incident.js";
import { resultOf } from "../result/result.js";
import { sceneOf } from "../scene.js";

const ENDINGS = {
  cancel: "stopped early: best so far",
  max_seconds: "out of time: best so far",
};

export async function showPlan(view) {
  const plan = await get(`v1/plans/${view.id}`, view.signal);
  await showJob({ ...view, id: plan.job_id }, plan);
}

export async function showJob({ root, id, query, signal }, plan) {
  const path = `v1/jobs/${id}`;
  const scene = sceneOf(await get(`${path}/scenario`, signal));
  const progress = progressCard(path);
  const onUpdate = (job) => {
    if (!root.contains(progress.element)) {
      fill(
        root,
        jobHeading(job),
        progress.element,
        warningList(job.warnings),
        sectionsCard(job, scene),
      );
    }
    progress.update(job);
  };
  const job = await follow(path, onUpdate, signal);

  if (!job.plan_id) {
    const cause = job.error?.detail ?? "The job was stopped before it had a plan.";
    const failure = card("There is no plan", null, faultList(new Error(cause)));
    fill(root, jobHeading(job), failure, sectionsCard(job, scene));
    return;
  }
  const [front, shown, incident] = await Promise.all([
    get(`${path}/front`, signal),
    plan ?? get(`v1/plans/${job.plan_id}`, signal),
    incidentJobs(job, signal),
  ]);
  const result = resultOf({
    job,
    front,
    plan: shown,
    scene,
    comparedId: query.get("compare"),
    signal,
  });
  fill(
    root,
    jobHeading(job),
    incidentTrail(incident, job, scene),
    result,
    sectionsCard(job, scene),
  );
}

const sectionsCard = (job, scene) =>
  card("Closure", null, lineDiagrams(job.summary.sections, scene));

function jobHeading(job) {
  const details = [
    dateTime(job.created_at),
    job.submitted_by && `sent by ${job.submitted_by}`,
    count(job.summary.passengers, "passenger"),
    STRATEGIES[job.options.strategy],
    job.parent_plan_id && `re-plan at minute ${number(job.now_minute)}`,
    job.solve_seconds != null && `searched for ${number(job.solve_seconds, 1)} s`,
    ENDINGS[job.stopped_by],
  ];
  return heading(
    titleOf(job),
    [job.finished_at && stateBadge(job.state), details.filter(Boolean).join(" · ")],
    job.study_id && link("Its study", `#/studies/${job.study_id}`),
    link("Edit and run again", `#/?from=${job.id}`),
    link("Run a study", `#/jobs/${job.id}/study`),
  );
}

function progressCard(path) {
  const words = h("p.progress-words");
  const bar = h("progress", { max: 1, "aria-label": "Progress of the search" });
  const faults = h("div");
  const stop = button(
    "",
    reporting(faults, async () => update(await post(`${path}/cancel`))),
    "primary",
  );

  function update(job) {
    const isQueued = job.state === "queued";
    const again = job.attempts > 1 ? `, attempt ${job.attempts}` : "";
    const searching = `Searching: ${number(job.progress * 100)} %${again}`;
    fill(
      words,
      job.cancel_requested ? "Stopping…" : isQueued ? "Waiting for a worker…" : searching,
    );
    if (isQueued) bar.removeAttribute("value");
    else bar.value = job.progress;
    const label = isQueued ? "Cancel" : "Stop and take the best so far";
    if (stop.textContent !== label) fill(stop, label);
    stop.disabled = job.cancel_requested;
  }

  return {
    element: card("Finding plans", null, words, bar, h("div.actions", {}, stop), faults),
    update,
  };
}
