// Who is left behind, at which stations, and why.

import { h } from "../dom.js";
import { count, number } from "../format.js";
import { horizonOf, queuesOf } from "../plan/waiting.js";

// By the field that the service's warning points to.
const CAUSES = {
  "/demand": "The plan is as large as the search can hold. Split the scenario.",
  "/depots": "The depots have too few buses in reach. Give them more, or allow more time.",
  "/options/max_buses": "“Most buses to use” holds buses back. Raise it, or allow more time.",
  "/options/max_seconds":
    "The search was stopped before it made full use of the buses. Run it for longer.",
  "/options/max_changes": "“Most buses to call” holds changes back. Raise it.",
  "/options/max_routes": "So few routes cannot reach everybody. Allow more.",
  "/options/strategy": "The strategy does not let these buses reach everybody. Choose another.",
  "/travel/berths": "Buses queue for a berth. Find more room at the kerb.",
  "/time_limit_minutes": "The time limit is too short. Raise it.",
};

export const isShortfall = ({ code }) => code.startsWith("shortfall");

export function shortfallAlert(plan, job, scene) {
  if (!plan.unserved) return null;
  const stations = [...queuesOf(plan, horizonOf(plan), scene)]
    .map(([id, { left }]) => [id, left])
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
      .map(({ pointer, detail }) =>
        h(
          "details",
          {},
          h("summary", {}, CAUSES[pointer] ?? "Why"),
          `In the recommended plan, ${detail}`,
        ),
      ),
  );
}
