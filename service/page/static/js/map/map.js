// A scenario's map, drawn from its own positions. The closer the view, the more names it shows.

import { responsive } from "../charts/plot.js";
import { fill, h } from "../dom.js";
import { groupBy } from "../format.js";
import { hopsOf, lineTitle, linesOf } from "../network.js";
import { distance, hasPosition, projection } from "./geometry.js";
import { picture } from "./picture.js";
import { legend, search } from "./tools.js";
import { layTrack } from "./track.js";
import { Viewport, steer } from "./viewport.js";

const REACH_PIXELS = 22;
const SHORTEST_PIXELS = 320;
const CROWDED_PIXELS = 14;
const STATIONS_THAT_NEED_A_SEARCH = 30;

export const canMap = (scene) => [...scene.stations.values()].filter(hasPosition).length > 1;

/**
 * `show` takes any of: `sections`; `picked`, the stations to ring; `depots`, the ids of those to
 * name; and `overlay({pixelOf, space, spacing})`, which gives marks `under` and `over` the stations, a
 * `note(id)` to follow a station's name, and the `clearance` that names must keep from a section.
 */
export function networkMap(scene, { tallest, onPick, keys }) {
  const places = [...scene.depots, ...scene.stations].filter(([, place]) => hasPosition(place));
  const project = projection(places.at(-1)[1]);
  const positions = new Map(places.map(([id, place]) => [id, project(place)]));
  const lines = linesOf(scene.scenario);
  const track = layTrack(lines, positions);
  const stations = rankedStations(scene, lines).filter(({ id }) => positions.has(id));
  const hopKm = medianHop(lines, positions);
  const state = { sections: [], picked: [], depots: [], overlay: null };
  const hasSearch = Boolean(onPick) && stations.length > STATIONS_THAT_NEED_A_SEARCH;
  const tip = h("p.map-tip", { hidden: true });
  let pending = 0;

  const redraw = () => {
    pending ||= requestAnimationFrame(() => {
      pending = 0;
      chart.redraw();
    });
  };
  const view = new Viewport(() => {
    tip.hidden = true;
    redraw();
  });
  const pixelOf = (id) => positions.has(id) && view.toPixels(positions.get(id));
  const pointsOf = (ids) => ids.map((id) => positions.get(id)).filter(Boolean);
  const frame = (ids) => view.frame(pointsOf(ids));
  const served = stations.filter((station) => station.isServed).map(({ id }) => id);
  const frameAll = () => frame(served.length ? served : stations.map(({ id }) => id));
  const inSections = () => state.sections.flatMap((section) => section.stations);
  const frameClosure = () => view.frame(pointsOf(inSections()), pointsOf(state.depots));
  const heightAt = (width) =>
    Math.round(Math.min(Math.max(width * 0.68, SHORTEST_PIXELS), tallest));

  function draw(width) {
    view.resize(width, heightAt(width));
    return picture({ scene, track, stations, hopKm, pixelOf, hasSearch }, state, view);
  }

  function nearest(pixel, ids) {
    const away = (id) => distance(pixelOf(id), pixel);
    return ids.filter((id) => away(id) < REACH_PIXELS).sort((a, b) => away(a) - away(b))[0];
  }

  function onHover(pixel) {
    const id = pixel && nearest(pixel, [...positions.keys()]);
    tip.hidden = id == null;
    chart.element.classList.toggle("pickable", Boolean(onPick) && scene.stations.has(id));
    if (tip.hidden) return;
    const through = new Set(lines.filter((line) => line.stations.includes(id)).map(lineTitle));
    const words = scene.stations.has(id)
      ? [scene.stationName(id), [...through].join(", ")]
      : [scene.depotName(id), "Depot"];
    fill(tip, h("b", {}, words[0]), " ", words[1]);
    const [x, y] = pixelOf(id);
    const left = Math.max(Math.min(x - tip.offsetWidth / 2, view.size[0] - tip.offsetWidth), 0);
    tip.style.translate = `${left}px ${y < 60 ? y + 16 : y - 16 - tip.offsetHeight}px`;
  }

  function onTap(pixel) {
    const id = nearest(pixel, served);
    // Where a finger would cover several stations, it is not known which one is meant.
    if (id != null && onPick && hopKm * view.pixelsPerKm < CROWDED_PIXELS)
      return view.zoom(3, pixel);
    onHover(pixel);
    if (id != null) onPick?.(id);
  }

  function find(id) {
    const neighbours = lines.flatMap((line) => {
      const at = line.stations.indexOf(id);
      return at < 0 ? [] : line.stations.slice(Math.max(at - 4, 0), at + 5);
    });
    const [x, y] = positions.get(id);
    const points = pointsOf(neighbours);
    view.frame([[x, y], ...points, ...points.map(([a, b]) => [2 * x - a, 2 * y - b])]);
    onPick(id);
  }

  const chart = responsive(draw, heightAt);
  Object.assign(chart.element, {
    tabIndex: 0,
    role: "img",
    ariaLabel: "Map. Arrow keys move it; plus and minus zoom.",
  });
  steer(chart.element, view, { onTap, onHover });
  const control = (text, name, onclick) =>
    h("button", { type: "button", "aria-label": name, onclick }, text);
  const toClosure = control("Closure", null, frameClosure);
  const element = h(
    "figure.map",
    {},
    h(
      "div.map-frame",
      {},
      chart.element,
      hasSearch && search(served, scene, find),
      h(
        "div.zoom",
        {},
        control("+", "Zoom in", () => view.zoom(2)),
        control("−", "Zoom out", () => view.zoom(0.5)),
      ),
      h("div.map-tools", {}, toClosure, control("Whole network", null, frameAll)),
      tip,
    ),
    legend(
      lines,
      keys,
      stations.length < scene.stations.size && scene.stations.size - stations.length,
    ),
  );

  function show(changes) {
    Object.assign(state, changes);
    toClosure.hidden = !state.sections.length;
    redraw();
  }

  frameAll();
  show({});
  return { element, show, frame, frameClosure };
}

/** Those that most deserve a name come first: interchanges, then the ends of lines. */
function rankedStations(scene, lines) {
  const calls = groupBy(
    lines.flatMap((line) => line.stations.map((id) => ({ id, color: line.color }))),
    (call) => call.id,
  );
  const ends = new Set(lines.flatMap(({ stations }) => [stations[0], stations.at(-1)]));
  return [...scene.stations.keys()]
    .map((id) => {
      const colors = new Set(calls.get(id)?.map((call) => call.color)).size;
      return {
        id,
        rank: colors + 1.5 * ends.has(id),
        isServed: colors > 0,
        isInterchange: colors > 1,
        isLandmark: colors > 1 || ends.has(id),
      };
    })
    .sort((a, b) => b.rank - a.rank);
}

function medianHop(lines, positions) {
  const lengths = lines
    .flatMap((line) => hopsOf(line.stations.map((id) => positions.get(id)).filter(Boolean)))
    .map((ends) => distance(...ends))
    .sort((a, b) => a - b);
  return lengths[lengths.length >> 1] || 1;
}
