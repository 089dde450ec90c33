// How many buses each depot sends, where, and when.

import { h } from "../dom.js";
import { count, groupBy, largest, number } from "../format.js";
import { card, table } from "../parts.js";

/** [station, buses] for the stations at which these buses start, the busiest first. */
export function destinationsOf(fleet) {
  return [...groupBy(fleet, (bus) => bus.runs[0].stops[0].station)]
    .map(([station, sent]) => [station, sent.length])
    .sort((a, b) => b[1] - a[1]);
}

export function dispatchCard(plan, scene) {
  const depots = groupBy(plan.buses, (bus) => bus.depot);
  const rows = [...depots].map(([id, fleet]) => {
    const leaves = fleet.map((bus) => bus.leave_minute);
    const [first, last] = [Math.min(...leaves), largest(leaves)];
    const until =
      scene.clock.tick(last) === scene.clock.tick(first) ? "" : `–${scene.clock.tick(last)}`;
    const chips = destinationsOf(fleet).map(([station, n]) =>
      h(
        "li",
        { title: scene.stationName(station) },
        h("b", {}, n),
        ` ${scene.stationName(station)}`,
      ),
    );
    return [
      [h("b", {}, scene.depotName(id)), h("small", {}, `leave ${scene.clock.at(first)}${until}`)],
      [h("b.sent", {}, fleet.length), h("small", {}, `of ${number(scene.depots.get(id).buses)}`)],
      h("ul.chips", {}, chips),
    ];
  });
  const idle = [...scene.depots].filter(([id, depot]) => depot.buses > 0 && !depots.has(id));
  const names = idle.map(([id]) => scene.depotName(id)).join(", ");
  return card(
    "Who sends what",
    h("span.muted", {}, count(depots.size, "depot")),
    rows.length > 0
      ? h("div.dispatch", {}, table(["Depot", "#Buses", "First stop"], rows))
      : h("p", {}, "No bus is sent."),
    names && h("p.muted", {}, `Not needed: ${names}`),
  );
}
