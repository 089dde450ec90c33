// How many buses each depot sends, to which first stop, and when.

import { h } from "../dom.js";
import { groupBy, largest, number, widthOf } from "../format.js";
import { card } from "../parts.js";
import { stationsOf } from "../scene.js";

// Past this much text, the stations' names are slanted to fit above their columns.
const LEVEL_NAMES_PIXELS = 300;

export const byFirstStop = (fleet) => groupBy(fleet, (bus) => bus.runs[0].stops[0].station);

export function dispatchCard(plan, job, scene) {
  const depots = groupBy(plan.buses, (bus) => bus.depot);
  const idle = [...scene.depots].filter(([id, depot]) => depot.buses > 0 && !depots.has(id));
  const names = idle.map(([id]) => scene.depotName(id)).join(", ");
  return card(
    "Who sends buses where",
    h("span.muted", {}, "Buses from each depot, by their first stop"),
    depots.size > 0 ? matrix(plan, depots, job, scene) : h("p", {}, "No bus is sent."),
    names && h("p.muted", {}, `Not used: ${names}`),
  );
}

function matrix(plan, depots, job, scene) {
  const starts = byFirstStop(plan.buses);
  const stations = stationsOf(job).filter((id) => starts.has(id));
  const names = stations.map(scene.stationName);
  const isSlanted = widthOf(names.join("")) > LEVEL_NAMES_PIXELS;
  const cells = (fleet) => {
    const sent = byFirstStop(fleet);
    return stations.map((id) => h("td", {}, sent.has(id) && h("b", {}, sent.get(id).length)));
  };
  const row = ([id, fleet]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, scene.depotName(id), h("small", {}, leaving(fleet, scene.clock))),
      h("td.total", {}, h("b.sent", {}, fleet.length), ` of ${number(scene.depots.get(id).buses)}`),
      cells(fleet),
    );
  const heads = names.map((name) =>
    h("th.station", { scope: "col" }, h("span", { title: name }, name)),
  );
  const all = [
    h("th", { scope: "row" }, "All depots"),
    h("td.total", {}, h("b", {}, plan.buses_used)),
  ];
  return h(
    "div.scroll",
    {},
    h(
      isSlanted ? "table.dispatch.slanted" : "table.dispatch",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          ["Depot", "Sends"].map((text) => h("th", { scope: "col" }, text)),
          heads,
        ),
      ),
      h("tbody", {}, [...depots].map(row)),
      h("tfoot", {}, h("tr", {}, all, cells(plan.buses))),
    ),
  );
}

function leaving(fleet, clock) {
  const minutes = fleet.map((bus) => bus.leave_minute);
  const [first, last] = [Math.min(...minutes), largest(minutes)];
  const until = clock.tick(last) === clock.tick(first) ? "" : `–${clock.tick(last)}`;
  return `leave at ${clock.at(first)}${until}`;
}
