// A plan's routes as people meet them: a letter, a colour, a pattern of stops and a frequency.

import { h } from "../dom.js";
import { buses, count, groupBy, largest, number } from "../format.js";

const COLORS = 12;
const RUNS_THAT_MAKE_A_FREQUENCY = 3;

/** A letter has the same colour in every plan, so a re-plan repaints no sign. */
export function colorClass(id) {
  const position = [...(id ?? "")].reduce((n, letter) => n * 26 + letter.charCodeAt(0) - 64, 0);
  return position > 0 ? `route-${(position - 1) % COLORS}` : "route-none";
}

export const routeSign = (id) => id && h(`span.sign.${colorClass(id)}`, {}, id);

export const routesOfBus = (runs) => [...new Set(runs.map((run) => run.route))];

export const endOf = (bus) => bus.runs.at(-1).stops.at(-1).depart_minute;

/** The runs that have yet to end: in a first plan, all of them. */
export const runsAhead = (plan, { now }) =>
  plan.buses.flatMap((bus) => bus.runs).filter((run) => run.stops.at(-1).arrive_minute >= now);

/** The plan's routes, each with its `section`, its runs ahead by direction, and its `pattern`. */
export function routesOf(plan, job, scene) {
  const runsOn = groupBy(runsAhead(plan, scene), (run) => run.route);
  return (plan.routes ?? []).map((route) => {
    const section = job.summary.sections.find(({ stations }) =>
      route.stations.every((id) => stations.includes(id)),
    );
    const directions = groupBy(runsOn.get(route.id) ?? [], (run) => run.stops[0].station);
    return { ...route, section, directions, pattern: patternOf(route.stations, section.stations) };
  });
}

function patternOf(calls, section) {
  const span = section.indexOf(calls.at(-1)) - section.indexOf(calls[0]) + 1;
  if (calls.length === section.length) return "all stops";
  if (calls.length === span) return "short turn";
  return calls.length === 2 ? "non-stop" : "limited stop";
}

/** From the minutes of departure at one stop. */
export function frequencyOf(departures) {
  if (departures.length < RUNS_THAT_MAKE_A_FREQUENCY) return count(departures.length, "run");
  const gap = (largest(departures) - Math.min(...departures)) / (departures.length - 1);
  return gap < 1.5 ? "about every minute" : `about every ${number(gap)} min`;
}

/** "all stops, 14 buses, about every 3 min", in its busier direction. */
export function describeRoute({ pattern, buses: fleet, directions }) {
  const [busier] = [...directions.values()].sort((a, b) => b.length - a.length);
  const often = busier ? frequencyOf(busier.map((run) => run.stops[0].depart_minute)) : "ended";
  return `${pattern}, ${buses(fleet)}, ${often}`;
}
