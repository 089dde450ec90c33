// Who is left behind, at which stations, and why.

import { h } from "../dom.js";
import { count, groupBy, number, sum } from "../format.js";

const CAUSES = {
  shortfall_fleet: "Too few buses are able and allowed to go.",
  shortfall_time_limit: "The time limit is too short.",
  shortfall_stopped_early: "The search was stopped before it used every bus.",
};

export const isShortfall = ({ code }) => code.startsWith("shortfall");

export function shortfallAlert(plan, job, scene) {
  if (!plan.unserved) return null;
  const stations = [...groupBy(plan.flows, (flow) => flow.from)]
    .map(([id, flows]) => [id, sum(flows.map((flow) => flow.passengers - flow.served))])
    .filter(([, left]) => left > 0)
    .sort((a, b) => b[1] - a[1]);
  return h(
    "section.shortfall",
    { role: "alert" },
    h("h2", {}, `⚠ ${count(plan.unserved, "passenger")} left behind`),
    h(
      "ul.chips",
      {},
      stations.map(([id, left]) =>
        h("li", {}, h("b", {}, number(left)), ` at ${scene.stationName(id)}`),
      ),
    ),
    job.warnings
      .filter(isShortfall)
      .map(({ code, detail }) =>
        h(
          "details",
          {},
          h("summary", {}, CAUSES[code] ?? "Why"),
          `In the recommended plan, ${detail}`,
        ),
      ),
  );
}
