// Where a scenario comes from: an example, or files that the service merges into it.

import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { count } from "../format.js";
import { button, card, faultList, select, warningList } from "../parts.js";
import { listOf } from "../scene.js";
import { faultPlace } from "./fields.js";

const EXAMPLES = [
  ["nanchang", "Nanchang Line 1", "A power failure; everybody is already waiting"],
  ["two-lines", "Two-line city", "An interchange; people keep arriving"],
];

// What a file may hold, and the words in its name that suggest so. The first match counts.
const KINDS = [
  ["scenario", "Scenario (JSON)", /\.json$/],
  ["demand", "Demand", /demand|trips|passenger|ridership|(^|[^a-z])od([^a-z]|$)|客流/],
  ["km", "Distances in km", /(^|[^a-z])km|distance|距离/],
  ["minutes", "Travel minutes", /minute|time|时间/],
  ["depots", "Depots", /depot|garage|fleet|车场/],
  ["stations", "Stations and lines", /station|stops|车站|站点/],
];

const guessKind = (file) => KINDS.find((kind) => kind[2].test(file.name.toLowerCase()))?.[0] ?? "";

/** `draft` holds the scenario, the files not yet merged, and what was said of those that were. */
export function sourcesCard(draft, { onLoad, onStatus, signal }) {
  const status = h("div.stack", { "aria-live": "polite" });
  let merging = new AbortController();
  signal.addEventListener("abort", () => merging.abort());

  function show(...messages) {
    const merged = draft.merged.length > 0 && h("p.good", {}, `✓ Read ${draft.merged.join(", ")}`);
    fill(
      status,
      draft.waiting.map(waitingFile),
      messages,
      merged,
      warningList(draft.warnings),
      contents(draft.scenario),
    );
    onStatus();
  }

  function waitingFile(entry) {
    const choices = [["", "What does it hold?"], ...KINDS];
    const onchange = ({ target }) => {
      entry.kind = target.value;
      merge();
    };
    const remove = () => {
      draft.waiting = draft.waiting.filter((other) => other !== entry);
      merge();
    };
    const { name } = entry.file;
    const kind = select(choices, entry.kind, { onchange, "aria-label": `Contents of ${name}` });
    return h("div.file", {}, h("b", {}, name), kind, button("Remove", remove));
  }

  async function attempt(action) {
    merging.abort();
    merging = new AbortController();
    try {
      await action(merging.signal);
    } catch (error) {
      if (error.name !== "AbortError") show(faultList(error));
    }
  }

  const merge = () =>
    attempt(async (whileCurrent) => {
      const obstacle = obstacleTo(draft);
      if (obstacle || !draft.waiting.length) return show(obstacle && h("p.fault", {}, obstacle));
      show(h("p.muted", {}, "Reading…"));
      const body = new FormData();
      for (const { kind, file } of draft.waiting) body.set(kind, file);
      const startsAfresh = body.has("scenario");
      if (!startsAfresh) body.set("scenario", new Blob([JSON.stringify(draft.scenario ?? {})]));
      const { scenario, warnings } = await post("v1/scenarios/import", body, {
        signal: whileCurrent,
      });
      const names = draft.waiting.map(({ file }) => file.name);
      const merged = [...new Set([...(startsAfresh ? [] : draft.merged), ...names])];
      Object.assign(draft, { scenario, warnings, merged, waiting: [] });
      show();
      onLoad();
    });

  const loadExample = (name) =>
    attempt(async (whileCurrent) => {
      const scenario = await get(`page/examples/${name}.json`, whileCurrent);
      Object.assign(draft, { scenario, warnings: [], merged: [] });
      onLoad();
      merge();
    });

  function add(files) {
    const added = [...files].map((file) => ({ file, kind: guessKind(file) }));
    const isReplaced = (old) => added.some(({ file }) => file.name === old.file.name);
    draft.waiting = [...draft.waiting.filter((old) => !isReplaced(old)), ...added];
    merge();
  }

  const examples = EXAMPLES.map(([name, title, about]) =>
    button([h("b", {}, title), h("span", {}, about)], () => loadExample(name), "example"),
  );
  show();
  return card(
    "Network and demand",
    null,
    h("div.sources", {}, examples, dropZone(add, signal)),
    status,
    faultPlace("/stations", "/lines", "/demand", "/travel/km", "/travel/minutes"),
  );
}

function obstacleTo({ waiting, scenario }) {
  const kinds = waiting.map(({ kind }) => kind);
  if (kinds.includes("")) return "Say what each file holds.";
  if (new Set(kinds).size < kinds.length)
    return "Two files hold the same thing. Change or remove one.";
  const hasStations =
    listOf(scenario?.stations).length || kinds.some((k) => /stations|scenario/.test(k));
  const needsStations = kinds.some((kind) => kind !== "depots");
  return (
    needsStations && !hasStations && "Add a stations file or a scenario, or choose an example."
  );
}

function contents(scenario) {
  if (!scenario) return null;
  const nouns = { stations: "station", lines: "line", depots: "depot", demand: "demand row" };
  const parts = Object.entries(nouns).map(([key, noun]) =>
    count(listOf(scenario[key]).length, noun),
  );
  return h("p.muted", {}, parts.join(" · "));
}

/** A file may land anywhere on the page: a near miss would make the browser leave for the file. */
function dropZone(add, signal) {
  const onchange = ({ target }) => {
    add(target.files);
    target.value = "";
  };
  const zone = h(
    "label.drop",
    {},
    h("input.unseen", { type: "file", multiple: true, onchange }),
    h("b", {}, "Drop files here, or choose them"),
    h("span", {}, "A scenario as JSON; stations, depots, demand, km or minutes as CSV or xlsx"),
  );
  for (const type of ["dragover", "dragleave", "drop"]) {
    const react = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") add(event.dataTransfer.files);
    };
    document.addEventListener(type, react, { signal });
  }
  return zone;
}
