// A sheet for each depot: a row for each of its buses.

import { h } from "../dom.js";
import { buses, count, groupBy, titleOf } from "../format.js";
import { standDown } from "../plan/calls.js";
import { endOf } from "../plan/routes.js";
import { byFirstStop } from "../result/dispatch.js";
import { stationsOf } from "../scene.js";
import { addPage, imprint } from "./paper.js";

const SMALLEST_POINTS = 7.5;
// From the most comfortable to the most compact. A crowded sheet gives stops by number.
const LAYOUTS = [
  { points: 10.5, isCrowded: false },
  { points: 9, isCrowded: false },
  ...[10.5, 9.5, 8.5, SMALLEST_POINTS].map((points) => ({ points, isCrowded: true })),
];
// With no more routes than this, a key gives each one's stops, and a run only its ends.
const MOST_ROUTES_IN_A_KEY = 8;

/** `duties` are as `dutiesOf` gives them. */
export function depotSheets(place, duties, subject) {
  for (const [depot, fleet] of groupBy(duties, (duty) => duty.depot)) {
    addPage(place, LAYOUTS, (layout) => sheet(depot, fleet, subject, layout));
  }
}

function sheet(depot, fleet, subject, { points, isCrowded }) {
  const { plan, job, scene } = subject;
  const { clock, stationName } = scene;
  const stations = stationsOf(job);
  const numberOf = (id) => String(stations.indexOf(id) + 1);
  const stopName = isCrowded ? numberOf : stationName;
  const used = new Set(fleet.flatMap((bus) => bus.runs.map((run) => run.route)));
  const routes =
    used.size <= MOST_ROUTES_IN_A_KEY ? plan.routes.filter(({ id }) => used.has(id)) : [];

  const run = ({ route, stops, hold_until_minute: hold }) => {
    const shown = routes.length ? [stops[0], stops.at(-1)] : stops;
    const way = shown.map((stop) => stopName(stop.station)).join(isCrowded ? "-" : " → ");
    return h(
      "li",
      {},
      h("b", {}, clock.tick(stops[0].depart_minute), hold && "*"),
      " ",
      h("i", {}, route),
      " ",
      way,
    );
  };
  const row = (bus) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, bus.id),
      h(
        "td.numeric",
        {},
        bus.done ? "is out" : bus.runs.length > 0 && clock.tick(bus.leave_minute),
      ),
      h("td", {}, bus.runs.length ? h("ol.runs", {}, bus.runs.map(run)) : standDown(bus, scene)),
      h("td.numeric", {}, bus.runs.length > 0 && clock.tick(endOf(bus))),
      h("td.blank"),
    );
  const heads = [
    "Bus",
    "Leave",
    `Runs in order: ${clock.isLocal ? "time" : "minute"} of departure, route, stops`,
    "Ends",
    "Driver",
  ];
  const leaving = fleet.filter((bus) => !bus.done && bus.runs.length);
  const sent = [...byFirstStop(leaving)].map(
    ([id, some]) => `${some.length} to ${isCrowded ? "stop " : ""}${stopName(id)}`,
  );
  const stopKey = stations.map((id) => h("li", {}, h("b", {}, numberOf(id)), " ", stationName(id)));
  const routeKey = routes.map((route) =>
    h("li", {}, h("i", {}, route.id), " calls at ", route.stations.map(stopName).join(", ")),
  );
  const hasHolds = fleet.some((bus) => bus.runs.some((each) => each.hold_until_minute));

  return h(
    isCrowded ? "article.sheet.crowded" : "article.sheet",
    {},
    h("header", {}, h("h2", {}, scene.depotName(depot)), h("b", {}, buses(fleet.length))),
    h(
      "p",
      {},
      titleOf(job),
      scene.standing.size > 0 &&
        h("b", {}, ` · Orders from ${clock.at(scene.now)}, after the run in hand`),
    ),
    plan.unserved > 0 &&
      h("p.short", {}, `⚠ This plan leaves ${count(plan.unserved, "passenger")} behind.`),
    isCrowded && h("ul.key", { "aria-label": "Stop numbers" }, stopKey),
    routes.length > 0 && h("ul.route-key", { "aria-label": "Routes" }, routeKey),
    points > SMALLEST_POINTS && sent.length > 0 && h("p", {}, h("b", {}, "Send "), sent.join(", ")),
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          heads.map((text) => h("th", { scope: "col" }, text)),
        ),
      ),
      h("tbody", {}, fleet.map(row)),
    ),
    h(
      "footer",
      {},
      h(
        "p",
        {},
        `Times: ${clock.unit.toLowerCase()}. Drive empty to each run's first stop. Call only at the route's stops.`,
        hasHolds && " * Wait off the street for it.",
      ),
      h("p", {}, `${imprint(subject)} · Approved by ____________________`),
    ),
  );
}
