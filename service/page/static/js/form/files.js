// The files that were dropped in: what each holds, and merging them into the draft one by one.

import { post } from "../api.js";
import { listOf } from "../scene.js";
import { begin, draft, unreadFiles } from "./draft.js";

// What a file may hold, and the words in its name that suggest so. The first match counts.
export const KINDS = [
  ["scenario", "Scenario (JSON)", /\.json$/],
  ["gtfs", "GTFS feed", /\.zip$/],
  ["demand", "Demand", /demand|trips|passenger|ridership|(^|[^a-z])od([^a-z]|$)|客流/],
  ["km", "Distances in km", /(^|[^a-z])km|distance|距离/],
  ["minutes", "Travel minutes", /minute|time|时间/],
  ["depots", "Depots", /depot|garage|fleet|车场/],
  ["stations", "Stations and lines", /station|stops|车站|站点/],
];

// Places come first, because the other files refer to them.
const ORDER = ["scenario", "gtfs", "stations", "depots", "demand", "km", "minutes"];
const BRING_STATIONS = ["scenario", "gtfs", "stations"];
const NAME_STATIONS = ["demand", "km", "minutes"];

const guessKind = (file) => KINDS.find((kind) => kind[2].test(file.name.toLowerCase()))?.[0] ?? "";
export const inOrder = (files) =>
  [...files].sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));

/** An entry has its `file` and `kind`, what it is `told`, and what the service said of it. */
export function addFiles(files) {
  const added = [...files].map((file) => ({ file, kind: guessKind(file), told: {} }));
  const isReplaced = (old) => !old.isRead && added.some(({ file }) => file.name === old.file.name);
  draft.files = [...draft.files.filter((old) => !isReplaced(old)), ...added];
}

/** With other stations, the files that name them are read again too. */
export function tell(entry, told) {
  const dependents = BRING_STATIONS.includes(entry.kind) ? NAME_STATIONS : [];
  entry.told = told;
  for (const each of draft.files) {
    if (each === entry || dependents.includes(each.kind)) each.isRead = false;
  }
}

/** Why the unread files cannot be sent yet, if so. */
export function obstacle() {
  const kinds = unreadFiles().map(({ kind }) => kind);
  if (kinds.includes("")) return "Say what each file holds.";
  if (new Set(kinds).size < kinds.length)
    return "Two files hold the same thing. Change or remove one.";
  const hasStations =
    listOf(draft.scenario?.stations).length || kinds.some((kind) => BRING_STATIONS.includes(kind));
  const needsStations = kinds.some((kind) => NAME_STATIONS.includes(kind));
  return (
    needsStations &&
    !hasStations &&
    "Add a GTFS feed, a stations file or a scenario, or choose an example."
  );
}

/** Merges one file. A refusal is kept as the entry's `error`, and leaves the draft as it was. */
export async function read(entry, signal) {
  const { kind, file, told } = entry;
  const body = new FormData();
  body.set("scenario", new Blob([JSON.stringify(draft.scenario ?? {})]));
  body.set(kind, file);
  if (Object.keys(told).length) body.set(`${kind}_reading`, JSON.stringify(told));
  try {
    const { scenario, warnings, readings } = await post("v1/scenarios/import", body, { signal });
    if (kind === "scenario") begin(scenario);
    else draft.scenario = scenario;
    draft.files = draft.files.filter((other) => other === entry || other.kind !== kind);
    Object.assign(entry, { isRead: true, error: null, warnings, reading: readings?.[kind] });
  } catch (error) {
    signal.throwIfAborted();
    Object.assign(entry, {
      error,
      warnings: [],
      reading: error.problem?.readings?.[kind] ?? entry.reading,
    });
  }
}
