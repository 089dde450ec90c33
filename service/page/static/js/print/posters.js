// A poster for each station: which bus to take for each of the others.

import { h } from "../dom.js";
import { largest, number } from "../format.js";
import { lineTitle, linesOf } from "../network.js";
import { directionsOf, ridesOf } from "../plan/directions.js";
import { frequencyOf, routeSign } from "../plan/routes.js";
import { addPage, imprint } from "./paper.js";

const LAYOUTS = [28, 25, 22, 19, 16, 14, 12, 10.5, 9].map((points) => ({ points }));
const MOST_SIGNS = 6;

/** A station of two sections has a poster for each. */
export function stationPosters(place, stations, subject) {
  const rides = ridesOf(subject.plan, subject.scene);
  for (const section of subject.job.summary.sections) {
    for (const id of new Set(section.stations.filter((each) => stations.includes(each)))) {
      addPage(place, LAYOUTS, () => poster(id, section, rides, subject));
    }
  }
}

function poster(id, section, rides, subject) {
  const { scene } = subject;
  const { stations } = section;
  const line = linesOf(scene.scenario).find((each) => each.id === section.line);
  const at = stations.indexOf(id);
  const ways = [
    stations.slice(0, at).reverse(),
    stations.slice(at + 1).filter((other) => other !== id),
  ];
  const lineEnds = [line.stations[0], line.stations.at(-1)];
  const hasTrains = (other) =>
    [stations[0], stations.at(-1)].includes(other) &&
    (!lineEnds.includes(other) || lineEnds[0] === lineEnds[1]);
  const row = (to) => {
    const directions = directionsOf(rides, id, to);
    const name = [
      scene.stationName(to),
      hasTrains(to) && h("span.onward", {}, " for trains onward"),
    ];
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, name, h("small", {}, advice(directions, scene))),
      h("td.signs", {}, directions && signs(directions)),
    );
  };
  const way = (ids) =>
    ids.length > 0 &&
    h(
      "table",
      {},
      h("caption", {}, `Toward ${scene.stationName(ids.at(-1))}`),
      h("tbody", {}, ids.map(row)),
    );
  const ends = [stations[0], stations.at(-1)].map(scene.stationName);
  return h(
    "article.sheet.poster",
    { "aria-label": scene.stationName(id) },
    h("header", {}, h("p", {}, "Replacement buses from"), h("h2", {}, scene.stationName(id))),
    h(
      "p.closure-notice",
      {},
      h("b", {}, lineTitle(line)),
      `: no trains between ${ends[0]} and ${ends[1]}.`,
    ),
    ways.map(way),
    h("footer", {}, imprint(subject)),
  );
}

function advice(directions, { clock, stationName }) {
  if (!directions) return "No bus from here. Please ask staff.";
  const { departures, minutes, change } = directions;
  const journey = change
    ? `Change at ${stationName(change)}`
    : `${number(Math.max(minutes, 1))} min ride`;
  const last = clock.isLocal && `last bus ${clock.at(largest(departures))}`;
  return [journey, frequencyOf(departures), last].filter(Boolean).join(" · ");
}

function signs({ routes, onward }) {
  const more = routes.length - MOST_SIGNS;
  return [
    routes.slice(0, MOST_SIGNS).sort().map(routeSign),
    more > 0 && ` +${more}`,
    onward && [" then ", signs(onward)],
  ];
}
