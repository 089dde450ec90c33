// The plan that is being described. It outlives the form, so a look at the history loses nothing.

import { lineTitle, linesOf } from "../network.js";
import { entriesOf, isObject, sceneOf } from "../scene.js";
import { nowIn } from "./local-time.js";

const USUAL_DURATION_MINUTES = 60;

/**
 * `network` is the stored network that `scenario` was copied from: its `name`, what it is
 * `missing`, and its `parts` but for the demand, which stays with the service. `files` are those
 * dropped in, read or not. `suggested` lists what the form filled in, as [pointer, value].
 */
export const draft = { scenario: null, network: null, files: [], suggested: null };

export const unreadFiles = () => draft.files.filter((entry) => !entry.isRead);

export function begin(scenario, network = null) {
  Object.assign(draft, { scenario, network, files: unreadFiles(), suggested: null });
}

export const hasClockDemand = ({ scenario, network }) =>
  scenario.demand
    ? entriesOf(scenario.demand).some((row) => row.from_time != null)
    : Boolean(network?.missing.includes("duration_minutes") || scenario.duration_minutes);

/** An incident on an agency's own data is taken to begin now, and to last an hour. */
export function assumeNow() {
  const { scenario } = draft;
  if (draft.network || hasClockDemand(draft))
    scenario.starts_at ??= nowIn(scenario.agency?.timezone);
  if (hasClockDemand(draft)) scenario.duration_minutes ??= USUAL_DURATION_MINUTES;
}

export const isChosen = (closure) => closure.from != null && closure.to != null;

/** "Red line: Old Town – University" */
export function closureName(scenario) {
  const [lines, { stationName }] = [linesOf(scenario), sceneOf(scenario)];
  const [first, ...others] = entriesOf(scenario.closures).filter(isChosen);
  const line = first && lines.find(({ id }) => id === String(first.line));
  if (!line) return undefined;
  const ends = [...new Set([first.from, first.to].map(stationName))].join(" – ");
  return (
    [...`${lineTitle(line)}: ${ends}`].slice(0, 200).join("") + (others.length ? ", and more" : "")
  );
}

/** What is sent: the scenario, or a network's name with what differs from that network. */
export function requestOf({ scenario, network }) {
  const named = { ...scenario, name: scenario.name ?? closureName(scenario) };
  return network ? { network: network.name, ...mergePatch(network.parts, named) } : named;
}

/** RFC 7396: objects merge, all else is replaced whole, and null removes. */
export function mergePatch(before, after) {
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  const changed = [...keys].filter(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]),
  );
  const patchOf = (old, value) =>
    isObject(old) && isObject(value) ? mergePatch(old, value) : (value ?? null);
  return Object.fromEntries(changed.map((key) => [key, patchOf(before[key], after[key])]));
}

/** Plans of an earlier search fit only that search's scenario. */
export function withoutStarts(scenario) {
  delete scenario.options?.start_from_plans;
  return scenario;
}
