// A row for each bus: a bar in its route's colour while it carries anyone, else a thin line.

import { h, svg } from "../dom.js";
import { buses, largest, widthOf } from "../format.js";
import { colorClass, endOf } from "../plan/routes.js";
import { plot, responsive, timeAxis } from "./plot.js";

const AXIS_HEIGHT = 22;
const FULL = { row: 19, bar: 15 };
const DENSE = { row: 5, bar: 4 };
const LONGEST_ID = 16;

/** The stretches of a run with anyone on board, each as its first and last stop. */
export function loadedStretches({ stops }) {
  const stretches = [];
  const riding = new Set();
  let first = null;
  for (const stop of stops) {
    riding.delete(stop.station);
    for (const station of Object.keys(stop.board)) riding.add(station);
    if (first && !riding.size) {
      stretches.push([first, stop]);
      first = null;
    }
    if (riding.size) first ??= stop;
  }
  return stretches;
}

export function busRows(fleet, { name, endMinute, scene, isDense, onPoint }) {
  const size = isDense ? DENSE : FULL;
  const height = fleet.length * size.row + AXIS_HEIGHT;
  const cursor = svg("rect", { class: "cursor", x: 0, width: "100%", height: 0 });
  const label = `${name}: ${buses(fleet.length)}`;
  let current = -1;

  function point(row) {
    if (!fleet[row] || row === current) return;
    current = row;
    cursor.setAttribute("y", row * size.row);
    cursor.setAttribute("height", size.row);
    onPoint(fleet[row]);
  }

  function draw(width) {
    const longest = largest(
      scene.scenario.depots.map((depot) => widthOf(depot.id.slice(-LONGEST_ID))),
    );
    const left = isDense ? 16 : longest + 38;
    const { element, x } = plot({
      width,
      height,
      left,
      x: timeAxis(endMinute, scene.clock),
      label,
    });
    const [empty, loaded, words] = [[], new Map(), []];
    for (const [row, bus] of fleet.entries()) {
      const y = (row + 0.5) * size.row;
      empty.push(`M${x(bus.leave_minute)} ${y}H${x(endOf(bus))}`);
      if (!isDense)
        words.push(svg("text", { x: left - 8, y: y + 4, "text-anchor": "end" }, shortened(bus.id)));
      const stretches = bus.runs.flatMap((run) =>
        loadedStretches(run).map((ends) => [run.route, ...ends]),
      );
      for (const [route, first, last] of stretches) {
        // A pixel short, so that runs that follow at once stay apart.
        const [from, to] = [x(first.depart_minute), x(last.arrive_minute) - 1];
        const color = colorClass(route);
        loaded.set(color, `${loaded.get(color) ?? ""}M${from} ${y}H${Math.max(to, from + 1)}`);
        const text = !isDense && wordsThatFit(route, first.station, last.station, to - from, scene);
        if (text) words.push(svg("text", { class: "on-bar", x: from + 4, y: y + 4 }, text));
      }
    }
    const lines = svg("path", { class: "empty", d: empty.join("") });
    const bars = [...loaded].map(([color, d]) =>
      svg("path", { class: `loaded ${color}`, d, "stroke-width": size.bar }),
    );
    element.append(svg("g", {}, cursor, lines, bars, words));
    return element;
  }

  const follow = (event) =>
    point(Math.floor((event.clientY - rows.getBoundingClientRect().y) / size.row));
  const onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    point(current + step);
  };
  const rows = h(
    "div.bus-rows",
    {
      tabindex: 0,
      role: "group",
      "aria-label": label,
      onkeydown,
      onpointermove: follow,
      onpointerdown: follow,
    },
    responsive(draw, height).element,
  );
  return rows;
}

const shortened = (id) => (id.length > LONGEST_ID + 3 ? `…${id.slice(-LONGEST_ID - 2)}` : id);

function wordsThatFit(route, from, to, pixels, { stationName }) {
  const ends = [`${stationName(from)} → ${stationName(to)}`, `${from}→${to}`, `→${to}`, ""];
  return ends
    .map((text) => `${route ?? ""} ${text}`.trim())
    .find((text) => widthOf(text) + 8 <= pixels);
}
