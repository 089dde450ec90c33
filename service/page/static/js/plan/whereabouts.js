// Where a bus should be at a minute, by its orders.

import { sum } from "../format.js";

/**
 * `doing` is depot, empty, stop, driving or done. The bus is at `to`, or `share` of the way there
 * from `from`. It leaves `to`, or reaches it, at `dueMinute`. `run` is the one that it is on or
 * sets off for, and `load` the people on board.
 */
export function whereabouts(bus, minute) {
  const [first] = bus.runs;
  if (minute < bus.leave_minute) {
    return { doing: "depot", to: bus.depot, dueMinute: bus.leave_minute, run: first, load: 0 };
  }
  let [from, left] = [bus.depot, bus.leave_minute];
  for (const run of bus.runs) {
    let riding = [];
    for (const [i, stop] of run.stops.entries()) {
      const { station: to, arrive_minute: arrives, depart_minute: departs } = stop;
      const load = () => sum(riding.map(([, people]) => people));
      if (minute < arrives) {
        const share = (minute - left) / (arrives - left);
        const doing = i ? "driving" : "empty";
        return { doing, from, to, share, dueMinute: arrives, run, load: load() };
      }
      riding = riding.filter(([destination]) => destination !== to);
      if (minute < departs) return { doing: "stop", to, dueMinute: departs, run, load: load() };
      riding.push(...Object.entries(stop.board));
      [from, left] = [to, departs];
    }
  }
  return { doing: "done", to: from, dueMinute: left, run: bus.runs.at(-1), load: 0 };
}

export function describeWhereabouts({ doing, from, to, dueMinute, run }, scene) {
  const [place, when] = [scene.stationName(to), scene.clock.at(dueMinute)];
  if (doing === "depot") return `At ${scene.depotName(to)}, leaves at ${when}`;
  if (doing === "stop") return `At ${place} until ${when}`;
  if (doing === "driving") return `${scene.stationName(from)} → ${place}, due at ${when}`;
  if (doing === "done") return `Finished at ${place}, at ${when}`;
  if (from === to)
    return `${run.hold_until_minute ? "Standing by" : "Queueing"} at ${place} until ${when}`;
  return `Empty to ${place}, due at ${when}`;
}
