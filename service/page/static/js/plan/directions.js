// Which bus to take from a station to each of the others.

import { groupBy, sum } from "../format.js";
import { runsAhead } from "./routes.js";

/** A map from station to destination to its rides ahead, each {route, departs, minutes}. */
export function ridesOf(plan, scene) {
  const rides = runsAhead(plan, scene).flatMap(({ route, stops }) =>
    stops.flatMap((stop, i) =>
      stops.slice(i + 1).map((later) => ({
        from: stop.station,
        to: later.station,
        route,
        departs: stop.depart_minute,
        minutes: later.arrive_minute - stop.depart_minute,
      })),
    ),
  );
  const ahead = rides.filter((ride) => ride.departs >= scene.now);
  const byOrigin = [...groupBy(ahead, (ride) => ride.from)];
  return new Map(byOrigin.map(([from, some]) => [from, groupBy(some, (ride) => ride.to)]));
}

/**
 * The `routes` to take, most frequent first, with their `departures` and the ride's `minutes`.
 * Where no bus goes all the way, the best `change` instead, with the routes `onward` from there.
 */
export function directionsOf(rides, from, to) {
  const direct = rides.get(from)?.get(to);
  if (direct) return summaryOf(direct);
  const [best] = [...(rides.get(from) ?? [])]
    .map(([change, first]) => {
      const second = rides.get(change)?.get(to) ?? [];
      const lastOnward = Math.max(...second.map((ride) => ride.departs));
      const inTime = first.filter((ride) => ride.departs + ride.minutes <= lastOnward);
      return inTime.length > 0 && { ...summaryOf(inTime), change, onward: summaryOf(second) };
    })
    .filter(Boolean)
    .sort((a, b) => a.minutes + a.onward.minutes - b.minutes - b.onward.minutes);
  return best ?? null;
}

function summaryOf(rides) {
  const byRoute = [...groupBy(rides, (ride) => ride.route)];
  return {
    routes: byRoute.sort((a, b) => b[1].length - a[1].length).map(([route]) => route),
    departures: rides.map((ride) => ride.departs),
    minutes: sum(rides.map((ride) => ride.minutes)) / rides.length,
  };
}
