// A plan on the map at any minute: its routes beside the track, its buses and its queues.

import { SHAPES, legendKey, pathThrough } from "../charts/plot.js";
import { svg } from "../dom.js";
import { groupBy, largest, number, widthOf } from "../format.js";
import { colorClass, routesOf } from "../plan/routes.js";
import { horizonOf, queuesOf, waitingAt } from "../plan/waiting.js";
import { whereabouts } from "../plan/whereabouts.js";
import { along, beside, between } from "./geometry.js";
import { networkMap } from "./map.js";

const TALLEST_MAP = 720;
// Further routes of a section share one lane, which has no line.
const MOST_LANES = 6;
const MOST_LETTERED_BUSES = 80;
const LARGEST_CROWD_PIXELS = 26;

export function planMap(job, scene) {
  const keys = [
    legendKey("People waiting", "crowd", SHAPES.circle(11, 8, 7)),
    legendKey("Bus in service", "vehicle", SHAPES.square(11, 8, 5.5)),
    legendKey("Empty bus", "vehicle off-duty", SHAPES.square(11, 8, 5.5)),
  ];
  const map = networkMap(scene, { tallest: TALLEST_MAP, keys });
  const { sections } = job.summary;
  let [shown, overlayAt] = [null, null];
  map.show({ sections });

  /** `known` maps stations to their queues, in place of those worked out from the plan. */
  function show(plan, minute, known) {
    if (plan !== shown) {
      map.show({ depots: [...new Set(plan.buses.map((bus) => bus.depot))] });
      if (!shown) map.frameClosure();
      [shown, overlayAt] = [plan, overlayOf(plan, job, scene)];
    }
    map.show({ overlay: (canvas) => overlayAt(minute, known, canvas) });
  }
  return { element: map.element, show };
}

function overlayOf(plan, job, scene) {
  const queues = queuesOf(plan, horizonOf(plan), scene);
  const peak = largest([1, ...[...queues.values()].map((queue) => queue.peak)]);
  // Names keep their places while the figures beside them change.
  const room = widthOf(number(peak), "650 12px") + 4;
  const bySection = groupBy(routesOf(plan, job, scene), (route) => route.section);
  const laneCount = Math.min(largest([...bySection.values()].map((its) => its.length)), MOST_LANES);

  return (minute, known, { pixelOf, space, spacing }) => {
    const gap = Math.min(Math.max(spacing / (2.5 * Math.max(laneCount, 3)), 3.5), 11);
    const lanes = new Map();
    for (const [section, routes] of bySection) {
      const ids = section.stations.filter(pixelOf);
      for (const [i, route] of ids.length > 1 ? routes.entries() : []) {
        const points = beside(ids.map(pixelOf), 4 + gap * (Math.min(i, MOST_LANES) + 1));
        lanes.set(route.id, { route, ids, points, isDrawn: i < MOST_LANES });
      }
    }
    const drawn = [...lanes.values()].filter((lane) => lane.isDrawn);
    const waiting = (id) => known?.get(id) ?? waitingAt(queues.get(id), minute);
    const crowd = (id) => {
      const radius = LARGEST_CROWD_PIXELS * Math.sqrt(waiting(id) / peak);
      return (
        radius > 0 && svg("path", { class: "crowd", d: SHAPES.circle(...pixelOf(id), 4 + radius) })
      );
    };
    const isLettered = plan.buses.length <= MOST_LETTERED_BUSES && gap > 6;
    return {
      under: [
        [...queues.keys()].filter(pixelOf).map(crowd),
        drawn.map((lane) => laneLine(lane, space)),
      ],
      over: plan.buses.map((bus) => vehicle(whereabouts(bus, minute), lanes, pixelOf, isLettered)),
      note: (id) => queues.has(id) && { room, text: waiting(id) > 0 && number(waiting(id)) },
      clearance: 12 + gap * laneCount,
    };
  };
}

function stretch({ ids, points }, from, to) {
  const [first, last] = [ids.indexOf(from), ids.indexOf(to)];
  if (first < 0 || last < 0) return [];
  return first <= last ? points.slice(first, last + 1) : points.slice(last, first + 1).reverse();
}

function laneLine(lane, space) {
  const calls = lane.route.stations.filter((id) => lane.ids.includes(id));
  const points = stretch(lane, calls[0], calls.at(-1));
  const dots = calls.map((id) => SHAPES.circle(...lane.points[lane.ids.indexOf(id)], 2.8));
  space.takePath(points);
  return svg(
    "g",
    { class: colorClass(lane.route.id) },
    svg("path", { class: "lane", d: pathThrough(points) }),
    svg("path", { class: "call", d: dots.join("") }),
  );
}

function vehicle({ doing, from, to, share, run }, lanes, pixelOf, isLettered) {
  if (doing === "depot" || doing === "done") return null;
  const lane = lanes.get(run.route);
  const onLane = lane ? stretch(lane, from ?? to, to) : [];
  const path = onLane.length ? onLane : [from ?? to, to].map(pixelOf);
  if (!path.every(Boolean)) return null;
  const [x, y] = onLane.length ? along(path, share ?? 0) : between(...path, share ?? 0);
  const isEmpty = doing === "empty";
  const half = isLettered && !isEmpty ? 7 : 3.5;
  return svg(
    "g",
    {
      class: `vehicle ${colorClass(run.route)}${isEmpty ? " off-duty" : ""}`,
      transform: `translate(${x} ${y})`,
    },
    svg("rect", { x: -half, y: -half, width: 2 * half, height: 2 * half, rx: half / 2.5 }),
    isLettered && !isEmpty && svg("text", { y: 3.4 }, run.route),
  );
}
