// What each bus has still to do, and who must be called to put a re-plan into force.

/**
 * Each bus with only the `runs` that it has yet to set off for, how many are `done`, and the `last`
 * stop of those. One with new orders has a `kind`: added, changed, or withdrawn if no run is left.
 */
export function dutiesOf(plan, { standing }) {
  const planned = new Set(plan.buses.map((bus) => bus.id));
  const keptIn = [...standing.values()]
    .filter((bus) => !planned.has(bus.id) && bus.runs.length)
    .map(({ id, depot }) => ({ id, depot, runs: [], changed: true }));
  return [...plan.buses, ...keptIn]
    .filter((bus) => !standing.get(bus.id)?.out_of_service)
    .map((bus) => {
      const done = standing.get(bus.id)?.fixed_runs ?? 0;
      const runs = bus.runs.slice(done);
      const kind = !standing.has(bus.id) ? "added" : runs.length ? "changed" : "withdrawn";
      return {
        ...bus,
        runs,
        done,
        last: bus.runs[done - 1]?.stops.at(-1),
        kind: bus.changed && kind,
      };
    });
}

export const callsOf = (plan, scene) => dutiesOf(plan, scene).filter((duty) => duty.kind);

/** What a bus with no run left is told. */
export const standDown = ({ last }, { stationName }) =>
  last
    ? `No further run after the one to ${stationName(last.station)}.`
    : "Stay at the depot. There is no run.";
