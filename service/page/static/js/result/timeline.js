// Every bus over time, by depot. A large fleet shows as an overview, and any depot opens in full.

import { busRows } from "../charts/buses.js";
import { fill, h } from "../dom.js";
import { buses, groupBy, number, sum } from "../format.js";
import { button, card, labelled, select } from "../parts.js";
import { stationsOf } from "../scene.js";

const MOST_BUSES_IN_FULL = 60;

export function timelineCard(plan, job, scene) {
  if (!plan.buses.length) return null;
  const depots = groupBy(plan.buses, (bus) => bus.depot);
  const panels = h("div.timeline");
  const hint = "Point at a bus, or step through a depot with ↑ and ↓, to read its runs.";
  const readout = h("p.readout", { role: "status" });
  const key = stationKey(job, scene);

  function draw() {
    const shown = [...depots].filter(([id]) => [id, ""].includes(which.value));
    const isDense = !which.value && plan.buses.length > MOST_BUSES_IN_FULL;
    key.hidden = isDense || !key.children.length;
    panels.classList.toggle("dense", isDense);
    fill(
      panels,
      shown.map(([id, fleet]) => panel(id, fleet, isDense)),
    );
  }

  function panel(id, fleet, isDense) {
    const open = () => {
      which.value = id;
      draw();
      which.focus();
    };
    const name = scene.depotName(id);
    const onPoint = (bus) => fill(readout, itinerary(bus, scene));
    return h(
      "figure",
      {},
      h(
        "figcaption",
        {},
        h("b", {}, name),
        h("span", {}, buses(fleet.length)),
        isDense && button("Enlarge", open, "quiet"),
      ),
      busRows(fleet, { name, endMinute: plan.finish_minute, scene, isDense, onPoint }),
    );
  }

  const names = [...depots.keys()].map((id) => [id, scene.depotName(id)]);
  const which = select([["", "All depots"], ...names], "", { onchange: draw });
  const legend = h(
    "ul.legend",
    {},
    h("li", {}, h("span.swatch.loaded"), "Loaded, in its route's colour"),
    h("li", {}, h("span.swatch.empty"), "Empty"),
    h("li", {}, scene.clock.unit),
  );
  draw();
  return card(
    "Every bus",
    [legend, labelled("Show", which)],
    h("small", {}, hint),
    key,
    panels,
    readout,
  );
}

/** A bar too short for the stations' names gives their ids. */
function stationKey(job, { stationName }) {
  const named = stationsOf(job).filter((id) => stationName(id) !== id);
  const items = named.map((id) => h("li", {}, h("b", {}, id), " ", stationName(id)));
  return h("ul.legend", { "aria-label": "Station ids" }, items);
}

function itinerary(bus, { clock, stationName }) {
  const run = ({ route, stops }) => {
    const carried = sum(stops.flatMap((stop) => Object.values(stop.board)));
    const ends = [stops[0], stops.at(-1)].map((stop) => stationName(stop.station)).join(" → ");
    const calls = stops.length > 2 ? `${stops.length} stops, ` : "";
    return h(
      "span",
      {},
      h("b", {}, clock.at(stops[0].depart_minute)),
      ` ${route ?? ""} ${ends} (${calls}${number(carried)} carried)`,
    );
  };
  return [
    h("span", {}, h("b", {}, bus.id), ` leaves at ${clock.at(bus.leave_minute)}`),
    bus.runs.map(run),
  ];
}
