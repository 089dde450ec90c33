// One picture of the map: track, then stations and depots, then the names that there is room for.

import { SHAPES } from "../charts/plot.js";
import { svg } from "../dom.js";
import { number, widthOf } from "../format.js";
import { distance } from "./geometry.js";
import { Space } from "./labels.js";
import { drawTrack } from "./track.js";

const LONGEST_NAME = 26;
// With stations closer together than this, only interchanges and ends are named.
const ROOMY_PIXELS = 24;

// These kinds of name are left out sooner than cross a line.
const YIELDING = ["ordinary", "depot-name"];

const widths = new Map();

export const house = (x, y, r) =>
  `M${x - r} ${y + r}V${y - r / 3}L${x} ${y - 1.2 * r}L${x + r} ${y - r / 3}V${y + r}Z`;

/** `layout` is what never changes about the network, and `state` what the map was told to show. */
export function picture({ scene, track, stations, hopKm, pixelOf, hasSearch }, state, view) {
  const [width, height] = view.size;
  const space = new Space(view.size);
  // The corners hold the search, the zoom, the scale and the buttons that frame.
  if (hasSearch) space.takeBox([0, 0, 200, 52]);
  space.takeBox([width - 56, 0, width, 100]);
  space.takeBox([0, height - 30, 130, height]);
  space.takeBox([width - 210, height - 44, width, height]);
  const spacing = hopKm * view.pixelsPerKm;
  const isRoomy = spacing >= ROOMY_PIXELS;
  const lineWidth = Math.min(Math.max(spacing / 7, 2), 5);
  const { scenario } = scene;
  const { sections } = state;
  const { rails, crosses } = drawTrack(track, {
    scenario,
    sections,
    pixelOf,
    width: lineWidth,
    space,
  });
  const overlay = state.overlay?.({ pixelOf, space, spacing }) ?? {};

  const inView = (places) =>
    places
      .map((place) => ({ ...place, at: pixelOf(place.id) }))
      .filter(({ at }) => at && view.shows(at));
  const stranded = new Set([...state.picked, ...sections.flatMap((section) => section.stations)]);
  const isUsed = ({ id }) => state.depots.includes(id);
  const shown = inView(stations);
  const depots = inView([...scene.depots.keys()].map((id) => ({ id })));
  const radiusOf = ({ id, isInterchange }) =>
    lineWidth * (isInterchange || stranded.has(id) ? 1.15 : 0.8);
  for (const station of shown) space.takeDot(station.at, radiusOf(station));
  for (const { at } of depots) space.takeDot(at, 6);

  const near = lineWidth + 6;
  const far = Math.max(overlay.clearance ?? 0, near);
  const nameStation = ({ id, at }, kind, gaps) =>
    label(space, at, scene.stationName(id), kind, gaps, overlay.note?.(id));
  const nameDepot = ({ id, at }, kind) => label(space, at, scene.depotName(id), kind, [11, 20]);
  const labels = [
    shown
      .filter(({ id }) => stranded.has(id))
      .map((each) => nameStation(each, "stranded-name", [near, far, far + 14, far + 30])),
    depots.filter(isUsed).map((depot) => nameDepot(depot, "depot-name")),
    shown
      .filter(({ id, isLandmark }) => !stranded.has(id) && (isLandmark || isRoomy))
      .map((each) =>
        nameStation(
          each,
          each.isLandmark && isRoomy ? "landmark" : "ordinary",
          isRoomy ? [near, near + 9] : [near],
        ),
      ),
    isRoomy &&
      depots.filter((depot) => !isUsed(depot)).map((depot) => nameDepot(depot, "ordinary")),
  ];

  const dot = (station) =>
    svg("circle", {
      class: stranded.has(station.id) ? "station stranded-stop" : "station",
      "data-id": station.id,
      cx: station.at[0],
      cy: station.at[1],
      r: radiusOf(station),
      "stroke-width": lineWidth / 3,
    });
  const ring = (at) => at && svg("path", { class: "picked", d: SHAPES.circle(...at, 12) });
  const garage = (depot) =>
    svg("path", {
      class: isUsed(depot) ? "depot used" : "depot",
      d: house(...depot.at, isUsed(depot) ? 6 : lineWidth + 1),
    });
  return svg(
    "svg",
    { width, height, class: state.overlay && "with-overlay", "aria-hidden": "true" },
    svg("g", { class: "rails" }, rails),
    overlay.under,
    depots.map(garage),
    shown.map(dot),
    crosses,
    state.picked.map(pixelOf).map(ring),
    overlay.over,
    labels,
    scaleBar(view),
  );
}

function label(space, at, name, kind, gaps, note) {
  const letters = [...name];
  const text =
    letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
  if (!widths.has(text)) widths.set(text, widthOf(text, "650 12px"));
  const box = space.place(at, widths.get(text) + (note?.room ?? 0), gaps, !YIELDING.includes(kind));
  if (!box) return null;
  const nearestEdge = [0, 1].map((i) => Math.min(Math.max(at[i], box[i]), box[i + 2]));
  const anchor = box[2] < at[0] ? { x: box[2], "text-anchor": "end" } : { x: box[0] };
  return [
    distance(at, nearestEdge) > 16 && svg("path", { class: "leader", d: `M${at}L${nearestEdge}` }),
    svg(
      "text",
      { class: `place ${kind}`, y: box[1] + 11, ...anchor },
      text,
      note?.text && svg("tspan", { dx: 4 }, note.text),
    ),
  ];
}

function scaleBar({ pixelsPerKm, size: [, height] }) {
  const power = 10 ** Math.floor(Math.log10(90 / pixelsPerKm));
  const km = [5, 2, 1].find((factor) => factor * power * pixelsPerKm <= 90) * power;
  const length = km < 1 ? `${number(km * 1000)} m` : `${number(km)} km`;
  return [
    svg("path", { class: "axis", fill: "none", d: `M10 ${height - 16}v5h${km * pixelsPerKm}v-5` }),
    svg("text", { x: 16 + km * pixelsPerKm, y: height - 10 }, length),
  ];
}
