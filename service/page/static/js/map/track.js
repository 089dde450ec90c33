// The railway on the map: lines side by side where they share track, and what is closed.

import { pathThrough } from "../charts/plot.js";
import { svg } from "../dom.js";
import { groupBy } from "../format.js";
import { closedOn, hopKey, hopsOf } from "../network.js";
import { beside, between } from "./geometry.js";

/** Each line's hops, with their lane among the lines beside them. A branch rides on its trunk. */
export function layTrack(lines, positions) {
  const hops = lines.flatMap((line) =>
    hopsOf(line.stations.filter((id) => positions.has(id))).map((ends) => ({
      line,
      key: hopKey(...ends),
      // West to east, so that a line keeps to its side from one hop to the next.
      ends: ends.sort((a, b) => positions.get(a)[0] - positions.get(b)[0]),
    })),
  );
  for (const shared of groupBy(hops, (hop) => hop.key).values()) {
    const colors = [...new Set(shared.map((hop) => hop.line.color))];
    for (const hop of shared) hop.lane = colors.indexOf(hop.line.color) - (colors.length - 1) / 2;
  }
  return groupBy(hops, (hop) => hop.line);
}

export function drawTrack(track, { scenario, sections, pixelOf, width, space }) {
  const lines = [...track.keys()];
  const [running, stopped, crosses] = [[], [], new Map()];
  for (const [line, hops] of track) {
    const closed = closedOn(line, scenario, lines);
    const idle = new Set(
      sections
        .filter((section) => section.line === line.id)
        .flatMap((section) => hopsOf(section.stations).map((hop) => hopKey(...hop))),
    );
    const paths = { open: "", idle: "" };
    for (const { key, ends, lane } of hops) {
      const points = beside(ends.map(pixelOf), lane * width);
      space.takePath(points);
      paths[idle.has(key) || closed.hops.has(key) ? "idle" : "open"] += pathThrough(points);
      if (closed.hops.has(key)) crosses.set(key, between(...ends.map(pixelOf), 0.5));
    }
    for (const id of line.stations) {
      if (closed.stations.has(id) && pixelOf(id)) crosses.set(id, pixelOf(id));
    }
    const paint = { stroke: line.color, "stroke-width": width };
    running.push(svg("path", { class: "rail", d: paths.open, ...paint }));
    if (paths.idle) stopped.push(svg("path", { class: "rail idle", d: paths.idle, ...paint }));
  }
  const radius = width + 2.5;
  for (const point of crosses.values()) space.takeDot(point, radius);
  return {
    rails: [stopped, running],
    crosses: [...crosses.values()].map((at) => cross(at, radius)),
  };
}

export function cross([x, y], radius) {
  const arm = radius * 0.4;
  return svg(
    "g",
    { class: "cut", transform: `translate(${x} ${y})` },
    svg("circle", { r: radius }),
    svg("path", { d: `M${-arm} ${-arm}L${arm} ${arm}M${-arm} ${arm}L${arm} ${-arm}` }),
  );
}
