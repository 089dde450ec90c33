// Names and times of a scenario, which may still be an unchecked draft.

import { clockOf } from "./format.js";

export const listOf = (value) => (Array.isArray(value) ? value : []);
export const isObject = (value) => value?.constructor === Object;
export const entriesOf = (value) => listOf(value).filter(isObject);
export const byId = (entries) => new Map(entriesOf(entries).map((e) => [String(e.id), e]));

/** The stations that lose their trains, in running order. */
export const stationsOf = (job) => [...new Set(job.summary.sections.flatMap((s) => s.stations))];

export function sceneOf(scenario) {
  const [stations, depots] = [byId(scenario.stations), byId(scenario.depots)];
  const namer = (places) => (id) => String(places.get(String(id))?.name || id);
  return {
    scenario,
    stations,
    depots,
    stationName: namer(stations),
    depotName: namer(depots),
    clock: clockOf(scenario.starts_at),
    limit: scenario.time_limit_minutes ?? 180,
    boardSeconds: scenario.travel?.board_seconds ?? 0,
    // In a re-plan: the minute that it starts from, the orders in force, and who has walked away.
    now: scenario.underway?.now_minute ?? 0,
    standing: byId(scenario.underway?.buses),
    gaveUp: listOf(scenario.underway?.gave_up),
  };
}
