// The plan's routes, each as a strip under its section's stations, and the stop that jams.

import { fill, h, whenResized } from "../dom.js";
import { buses, count, groupBy, largest, longestWord, number, widthOf } from "../format.js";
import { lineTitle, linesOf } from "../network.js";
import { button, card, link } from "../parts.js";
import { colorClass, describeRoute, routeSign, routesOf } from "../plan/routes.js";

const MOST_ROUTES_AT_FIRST = 8;
const LONGEST_NAME_PIXELS = 150;
// Below this, a queue for a berth is not worth a controller's thought.
const LEAST_BERTH_MINUTES = 0.5;

export function routesCard(plan, job, scene) {
  const routes = routesOf(plan, job, scene);
  if (!routes.length) return null;
  const strips = h("div.stack");

  function draw(shown) {
    const rest = routes.length - shown.length;
    const advice =
      job.options.strategy !== "routes" && " The strategy Signed routes keeps to a few.";
    fill(
      strips,
      [...groupBy(shown, (route) => route.section)].map(([section, its]) =>
        sectionStrips(section, its, scene),
      ),
      rest > 0 &&
        h(
          "p.muted",
          {},
          button(`Show ${number(rest)} more`, () => draw(routes), "quiet"),
          " So many routes are hard to sign.",
          advice,
        ),
    );
  }

  draw(routes.slice(0, MOST_ROUTES_AT_FIRST));
  const printouts = h(
    "div.actions",
    {},
    link("Driver cards", `#/plans/${plan.id}/cards`),
    link("Station posters", `#/plans/${plan.id}/posters`),
  );
  return card("Routes", printouts, strips, berthLine(plan, scene));
}

function sectionStrips({ line, stations }, routes, scene) {
  const title = lineTitle(linesOf(scene.scenario).find(({ id }) => id === line));
  const names = stations.map(scene.stationName);
  const heads = names.map((name) => h("li", {}, h("span", { title: name }, name)));
  const element = h(
    "div.strips",
    {},
    h(
      "div.strip-row.names",
      { "aria-hidden": "true" },
      h("span.muted", {}, title),
      h("ol.strip", {}, heads),
    ),
    routes.map((route) => stripRow(route, stations, scene)),
  );
  const longest = Math.min(
    largest(names.map((name) => widthOf(name, "550 12.5px"))),
    LONGEST_NAME_PIXELS,
  );
  element.style.setProperty("--stations", stations.length);
  element.style.setProperty("--longest-name", `${Math.ceil(longest) + 2}px`);
  // Names stand level where every word of them fits above its station.
  const word = longestWord(names, "550 12.5px");
  whenResized(element.lastChild, () =>
    element.classList.toggle("level", heads[0].offsetWidth > word + 8),
  );
  return h("div.scroll", {}, element);
}

function stripRow(route, stations, { stationName, clock }) {
  const [first, last] = [route.stations[0], route.stations.at(-1)];
  const [start, end] = [stations.indexOf(first), stations.indexOf(last)];
  const onlyFrom = route.directions.size === 1 ? [...route.directions.keys()][0] : null;
  const ends = (onlyFrom === last ? [last, first] : [first, last]).map(stationName);
  const cell = (id, at) =>
    h(
      "li",
      {},
      at >= start &&
        at < end &&
        h("span", { class: `link ${onlyFrom ? (onlyFrom === first ? "onward" : "back") : ""}` }),
      route.stations.includes(id) && h("span.calls", { title: stationName(id) }),
    );
  const hours = `${clock.at(route.first_minute)}–${clock.tick(route.last_minute)}`;
  const details = [
    ends.join(onlyFrom ? " → " : " ↔ "),
    `${count(route.passengers, "passenger")}, ${hours}`,
  ];
  const label = `Calls at ${route.stations.map(stationName).join(", ")}`;
  return h(
    `div.strip-row.route.${colorClass(route.id)}`,
    {},
    h(
      "div.about",
      {},
      routeSign(route.id),
      h(
        "p",
        {},
        h("span.unseen", {}, ", "),
        h("b", {}, describeRoute(route)),
        h(
          "small",
          {},
          details.map((detail) => [h("span", {}, detail), " "]),
        ),
      ),
    ),
    h("ol.strip", { role: "img", "aria-label": label }, stations.map(cell)),
  );
}

function berthLine({ stops }, { stationName }) {
  const limited = (stops ?? []).filter((stop) => stop.berths != null);
  if (!limited.length) return null;
  const [worst] = limited.sort((a, b) => b.berth_wait_minutes - a.berth_wait_minutes);
  if (worst.berth_wait_minutes < LEAST_BERTH_MINUTES) {
    return h("p.remark", {}, "At no stop do buses queue for more than a moment.");
  }
  return h(
    "p.remark",
    {},
    "Buses queue most at ",
    h("b", {}, `${stationName(worst.station)}, toward ${stationName(worst.toward)}`),
    `: up to ${buses(worst.peak_buses)} for ${count(worst.berths, "berth")}, and ${number(worst.berth_wait_minutes, 1)} min of queueing in all.`,
  );
}
