// A section on its line: where trains still run, where the track is closed, where buses take over.

import { h } from "./dom.js";
import { count, longestWord } from "./format.js";
import { closedOn, hopKey, lineTitle, linesOf } from "./network.js";

const CONTEXT_STATIONS = 1;

export function lineDiagrams(sections, scene) {
  const key = (kind, label) => h("li", {}, h(`span.swatch.${kind}`), label);
  return [
    sections.map((section) => diagram(section, scene)),
    h(
      "ul.legend",
      {},
      key("bus-route", "Buses"),
      key("trains", "Trains run"),
      key("stranded", "No trains"),
      key("closed", "✕ Closed"),
      key("turnback", "Trains turn back"),
    ),
  ];
}

function diagram(section, scene) {
  const inside = section.stations;
  const lines = linesOf(scene.scenario);
  const line = lines.find(({ id }) => id === section.line);
  const [before, after] = outside(line.stations, inside);
  const shown = [
    ...before.slice(-CONTEXT_STATIONS),
    ...inside,
    ...after.slice(0, CONTEXT_STATIONS),
  ];
  const closed = closedOn(line, scene.scenario, lines);

  const stop = (id, position) => {
    const at = inside.indexOf(id);
    const isEnd = at === 0 || at === inside.length - 1;
    const isClosed = closed.stations.has(id);
    const hopIsClosed = at >= 0 && closed.hops.has(hopKey(id, inside[at + 1]));
    const hop = at < 0 || at === inside.length - 1 ? "trains" : hopIsClosed ? "closed" : "stranded";
    return h(
      at < 0 ? "li.outside" : "li.inside",
      {},
      position < shown.length - 1 && h(`span.hop.${hop}`, {}, hopIsClosed && h("b", {}, "✕")),
      h(isEnd ? "span.stop.turnback" : "span.stop", {}, isClosed && h("b", {}, "✕")),
      at >= 0 && at < inside.length - 1 && h("span.bridge"),
      h("span.name", {}, scene.stationName(id)),
    );
  };
  const track = h("ol", {}, shown.map(stop));
  const ems = longestWord(inside.map(scene.stationName), "600 100px") / 100;
  track.style.setProperty("--longest-word", `${ems}em`);
  const ends = [inside[0], inside.at(-1)].map(scene.stationName).join(" – ");
  return h(
    "figure.diagram",
    {},
    h(
      "figcaption",
      {},
      h("b", {}, lineTitle(line)),
      ` Buses serve ${ends}, ${count(inside.length, "station")}`,
    ),
    h("div.scroll", {}, track),
  );
}

/** The line's stations before and after the section. A ring's are shared between the two sides. */
function outside(line, inside) {
  const [first, last] = [line.indexOf(inside[0]), line.indexOf(inside.at(-1))];
  if (line[0] !== line.at(-1)) return [line.slice(0, first), line.slice(last + 1)];
  const ring = line.slice(0, -1);
  const rest = [...ring, ...ring].slice(last + 1, last + 1 + ring.length - inside.length);
  const half = Math.ceil(rest.length / 2);
  return [rest.slice(half), rest.slice(0, half)];
}
