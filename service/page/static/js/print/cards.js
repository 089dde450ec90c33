// A card for each driver: where to go and when, run by run.

import { h } from "../dom.js";
import { titleOf } from "../format.js";
import { standDown } from "../plan/calls.js";
import { routeSign, routesOfBus } from "../plan/routes.js";
import { imprint } from "./paper.js";

const MOST_SIGNS = 4;

/** `duties` are as `dutiesOf` gives them. Cards share a page where they fit, to be cut apart. */
export function driverCards(place, duties, subject) {
  const cards = duties.map((duty) => driverCard(duty, subject));
  place.append(h("div.paper", {}, h("div.sheet.cards", {}, cards)));
}

function driverCard(duty, subject) {
  const { job, scene } = subject;
  const { clock, depotName, stationName } = scene;
  const signs = routesOfBus(duty.runs).sort();
  const from = clock.at(scene.now);
  const stamp = duty.kind
    ? `New orders from ${from}. They replace the earlier card.`
    : `The same runs as before, from ${from}.`;
  const start = duty.last
    ? ["Finish the run to ", h("b", {}, stationName(duty.last.station)), ". Then:"]
    : [
        "Leave ",
        h("b", {}, depotName(duty.depot)),
        " at ",
        h("b", {}, clock.at(duty.leave_minute)),
      ];
  const rows = duty.runs.map((run, i) =>
    runRow(run, duty.done + i + 1, i ? duty.runs[i - 1].stops.at(-1) : duty.last, scene),
  );
  return h(
    "article.driver-card",
    { "aria-label": `Bus ${duty.id}` },
    h(
      "header",
      {},
      h(
        "div",
        {},
        h("h2", {}, `Bus ${duty.id}`),
        h("p", {}, `${depotName(duty.depot)} · ${titleOf(job)}`),
      ),
      signs.length <= MOST_SIGNS && h("div.signs", {}, signs.map(routeSign)),
    ),
    scene.standing.has(duty.id) && h("p.short", {}, stamp),
    h("p.start", {}, rows.length ? start : h("b", {}, standDown(duty, scene))),
    rows.length > 0 && h("ol", {}, rows),
    h(
      "footer",
      {},
      rows.length > 0 &&
        `Call only at the stops listed. ${clock.isLocal ? "Times" : "Figures are minutes from the start, and"} are when you should leave each, or reach the last.`,
      h("p", {}, imprint(subject)),
    ),
  );
}

function runRow(
  { route, stops, hold_until_minute: hold },
  position,
  before,
  { clock, stationName },
) {
  const first = stationName(stops[0].station);
  const way = before?.station === stops[0].station ? "" : `Drive empty to ${first}. `;
  const wait = hold && h("b", {}, `Wait off the street, and be at the stop at ${clock.at(hold)}.`);
  const call = (stop, i) =>
    h(
      "li",
      {},
      h("b", {}, clock.tick(i < stops.length - 1 ? stop.depart_minute : stop.arrive_minute)),
      ` ${stationName(stop.station)}`,
    );
  return h(
    "li.run",
    {},
    (way || wait) && h("p.empty-leg", {}, way, wait),
    h("span.position", {}, position),
    h("p.headsign", {}, routeSign(route), h("b", {}, `to ${stationName(stops.at(-1).station)}`)),
    h("ol.stops", {}, stops.map(call)),
  );
}
