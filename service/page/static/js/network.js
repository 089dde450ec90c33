// The lines of a scenario, and the track between their stations.

import { entriesOf, listOf } from "./scene.js";

// For lines that bring no colour of their own.
const COLORS = ["#5b6b82", "#a8741a", "#2a8c82", "#a8557f", "#6f8f2f", "#7668b8", "#b5603f"];

// Nobody would look for the Green line in brown.
const NAMED_COLORS = new Map(
  Object.entries({
    red: "#d32f2f",
    orange: "#ef7c00",
    yellow: "#e3b505",
    green: "#2e9442",
    blue: "#1e6fd0",
    purple: "#8e3fb0",
    violet: "#8e3fb0",
    pink: "#e0609b",
    brown: "#8b5a2b",
    grey: "#80868e",
    gray: "#80868e",
  }),
);

export function linesOf(scenario) {
  return entriesOf(scenario.lines).map((line, i) => {
    // White, which is a feed's default, would not show.
    const hex = /^#?(?!f.f.f.)([\da-f]{6})$/i.exec(line.color)?.[1];
    const name = String(line.name || line.id);
    const named = NAMED_COLORS.get(/^[a-z]+/.exec(name.toLowerCase())?.[0]);
    return {
      id: String(line.id),
      name,
      color: hex ? `#${hex}` : (named ?? COLORS[i % COLORS.length]),
      stations: listOf(line.stations).map(String),
    };
  });
}

/** "Red line", but "Line 4", and a name that says what it is stays as it is. */
export function lineTitle({ name }) {
  if (/l[ií]n[eh]|ligne|linie|branch|[线線선(]/i.test(name)) return name;
  if (name.length <= 3 && !/[a-z]{2}/.test(name)) return `Line ${name}`;
  return `${name.replace(/^[a-z]/, (letter) => letter.toUpperCase())} line`;
}

/** The same for both directions. */
export const hopKey = (a, b) => JSON.stringify([a, b].sort());

export const hopsOf = (stations) => stations.slice(1).map((id, i) => [stations[i], id]);

/** The line's stations from one to the other, the shorter way round a ring; none if it lacks one. */
export function stretchOf({ stations }, from, to) {
  const [first, last] = [from, to].map((id) => stations.indexOf(String(id))).sort((a, b) => a - b);
  if (first < 0) return [];
  const direct = stations.slice(first, last + 1);
  const round = [...stations.slice(last, -1), ...stations.slice(0, first + 1)];
  return stations[0] === stations.at(-1) && round.length < direct.length ? round : direct;
}

/** The other lines that run over any of the closure's track. */
export function linesSharing(closure, lines) {
  const own = lines.find(({ id }) => id === String(closure.line));
  const stretch = own ? stretchOf(own, closure.from, closure.to) : [];
  const closed = new Set(hopsOf(stretch).map((hop) => hopKey(...hop)));
  const shares = ({ stations }) => hopsOf(stations).some((hop) => closed.has(hopKey(...hop)));
  return lines.filter((line) => line !== own && shares(line));
}

/** What is closed on one line: its hops by `hopKey`, and the stations that are closed alone. */
export function closedOn(line, scenario, lines) {
  const closed = { hops: new Set(), stations: new Set() };
  for (const closure of entriesOf(scenario.closures)) {
    const own = lines.find(({ id }) => id === String(closure.line));
    if (!own || (own.id !== line.id && closure.all_lines !== true)) continue;
    const stretch = stretchOf(own, closure.from, closure.to);
    if (stretch.length === 1) closed.stations.add(stretch[0]);
    for (const hop of hopsOf(stretch)) closed.hops.add(hopKey(...hop));
  }
  return closed;
}
