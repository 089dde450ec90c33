// How many people wait at each station over time, worked out from a plan.

import { largest, sum } from "../format.js";

/** The minute by which the last bus is done, and the last passenger has come. */
export function horizonOf(plan) {
  const lastArrivals = plan.flows.map((flow) => largest(flow.windows.map((w) => w.until_minute)));
  return largest([1, plan.finish_minute, ...lastArrivals]);
}

/**
 * A map from station to {points, peak, left, clearedMinute}. `points` are [minute, waiting], to be
 * joined by straight lines: people arrive evenly over a window, and leave when they get their seats.
 */
export function queuesOf(plan, endMinute, { gaveUp = [], boardSeconds = 0 } = {}) {
  const stations = new Map();
  for (const flow of plan.flows) {
    if (!stations.has(flow.from))
      stations.set(flow.from, { changes: [], left: 0, clearedMinute: 0 });
    const station = stations.get(flow.from);
    station.left += flow.passengers - flow.served;
    station.clearedMinute = Math.max(station.clearedMinute, flow.cleared_minute ?? 0);
    for (const { from_minute: from, until_minute: until, passengers } of flow.windows) {
      const rate = passengers / (until - from);
      if (until > from) station.changes.push([from, 0, rate], [until, 0, -rate]);
      else station.changes.push([from, passengers, 0]);
    }
  }
  for (const stop of plan.buses.flatMap((bus) => bus.runs.flatMap((run) => run.stops))) {
    const boarding = sum(Object.values(stop.board));
    const seated = Math.max(stop.depart_minute - (boarding * boardSeconds) / 60, 0);
    if (boarding) stations.get(stop.station).changes.push([seated, -boarding, 0]);
  }
  for (const { from, minute, passengers } of gaveUp.filter((row) => stations.has(row.from))) {
    stations.get(from).changes.push([minute, -passengers, 0]);
    stations.get(from).left = Math.max(stations.get(from).left - passengers, 0);
  }
  return new Map(
    [...stations].map(([id, { changes, ...rest }]) => [
      id,
      { ...curve(changes, endMinute), ...rest },
    ]),
  );
}

/** The queue at a minute, after whoever gets a seat in it. */
export function waitingAt({ points }, minute) {
  const at = points.findLastIndex(([then]) => then <= minute);
  const [[from, before], [until, after]] = [points[at], points[at + 1] ?? points[at]];
  return Math.round(before + ((after - before) * (minute - from)) / (until - from || 1));
}

/** `changes` are [minute, jump in the queue, change in arrivals per minute]. */
function curve(changes, endMinute) {
  const points = [[0, 0]];
  let [now, waiting, rate, peak] = [0, 0, 0, 0];
  changes.push([endMinute, 0, 0]);
  for (const [minute, jump, rateChange] of changes.sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
    waiting += rate * (minute - now);
    points.push([minute, Math.max(waiting, 0)], [minute, Math.max(waiting + jump, 0)]);
    peak = Math.max(peak, waiting, waiting + jump);
    [now, waiting, rate] = [minute, waiting + jump, rate + rateChange];
  }
  return { points, peak: Math.round(peak) };
}
