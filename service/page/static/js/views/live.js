// A plan while it runs: what should be happening now, what is reported instead, and a re-plan.

import { get, newIdempotencyKey, post } from "../api.js";
import { debounced, fill, h } from "../dom.js";
import { faultPlace, goToFirstFault, showFaults } from "../form/fields.js";
import { count, groupBy, sum, titleOf } from "../format.js";
import { incidentJobs } from "../live/incident.js";
import { nowControl } from "../live/now.js";
import { busesReport, conditionsReport, queuesReport } from "../live/reports.js";
import { canMap } from "../map/map.js";
import { planMap } from "../map/playback.js";
import { card, heading, link, reporting } from "../parts.js";
import { loadPlan } from "../plan/load.js";

const ASK_AFTER_MILLISECONDS = 150;

export async function showLive({ root, id, signal }) {
  const subject = await loadPlan(id, signal);
  const { plan, job, scene } = subject;
  const incident = await incidentJobs(job, signal);
  const reports = [queuesReport, busesReport, conditionsReport].map((report) => report(subject));
  const [queues, buses, conditions] = reports;
  const map = canMap(scene) && planMap(job, scene);
  const now = nowControl(scene, { onChange: draw, signal });
  const shownMinute = () => Math.max(now.minute(), 0);
  const faults = h("div");
  const gist = h("p", { role: "status" });
  const submitButton = h("button.primary.large", {}, "Re-plan");
  const changes = () =>
    Object.assign({ now_minute: now.minute() }, ...reports.map((each) => each.changes()));
  // One key for each version of the changes: a second press after a lost reply makes no second job.
  let version;

  function changed() {
    version = newIdempotencyKey();
    fill(gist, summary(changes(), scene));
  }

  // The service says what it expects, because a re-plan compares the counts with those very figures.
  const askForQueues = debounced(
    reporting(faults, async () => {
      const minute = shownMinute();
      const { waiting } = await get(`v1/plans/${id}/situation?minute=${minute}`, signal);
      if (minute !== shownMinute()) return;
      const byStation = [...groupBy(waiting, (flow) => flow.station)];
      const totals = new Map(
        byStation.map(([station, flows]) => [station, sum(flows.map((flow) => flow.passengers))]),
      );
      queues.show(totals);
      if (map) map.show(plan, minute, totals);
    }),
    ASK_AFTER_MILLISECONDS,
    signal,
  );

  function draw() {
    buses.show(shownMinute());
    queues.show(null);
    if (map) map.show(plan, shownMinute());
    askForQueues();
    changed();
  }

  async function submit(event) {
    event.preventDefault();
    submitButton.disabled = true;
    try {
      const replan = await post(`v1/plans/${id}/replan`, changes(), {
        signal,
        idempotencyKey: version,
      });
      location.hash = `#/jobs/${replan.id}`;
    } catch (error) {
      if (signal.aborted) return;
      showFaults(form, error.faults);
      goToFirstFault(form);
    } finally {
      submitButton.disabled = false;
    }
  }

  queues.element.addEventListener("input", now.hold);
  // Enter, pressed after one count of several, must not send the others unfinished.
  const onkeydown = (event) =>
    event.key === "Enter" && event.target.matches("input") && event.preventDefault();
  const form = h(
    "form.view",
    { oninput: changed, onsubmit: submit, onkeydown },
    h("section.card", {}, now.element, faults),
    h("div.columns", {}, map ? card("Map", null, map.element) : conditions.element, queues.element),
    map ? h("div.columns.wide-first", {}, buses.element, conditions.element) : buses.element,
    faultPlace(""),
    h("div.submit", {}, gist, submitButton),
  );
  const title = heading("Live view", titleOf(job), link("Back to the plan", `#/plans/${id}`));
  fill(root, title, superseded(incident, job, scene), form);
  draw();
}

function superseded(incident, job, { clock }) {
  const later = incident.findLast(
    (each) => each.parent_plan_id && each.plan_id && each.created_at > job.created_at,
  );
  const words =
    later && h("a", { href: `#/jobs/${later.id}` }, `a re-plan at ${clock.at(later.now_minute)}`);
  return (
    later &&
    h(
      "ul.warnings",
      {},
      h(
        "li",
        {},
        "This incident has ",
        words,
        ". If drivers were given that one, go on from there.",
      ),
    )
  );
}

function summary({ now_minute: minute, waiting = [], buses = [], depots = [] }, { clock }) {
  const tally = (items, words) => items.length > 0 && words(items.length);
  const parts = [
    tally(waiting, (n) => `${count(n, "queue")} counted`),
    tally(
      buses.filter((bus) => bus.late_minutes),
      (n) => `${n} late`,
    ),
    tally(
      buses.filter((bus) => bus.out_of_service),
      (n) => `${n} broken`,
    ),
    tally(depots, (n) => `other buses at ${count(n, "depot")}`),
  ];
  return [h("b", {}, `From ${clock.at(Math.max(minute, 0))}`), parts.filter(Boolean).join(" · ")];
}
