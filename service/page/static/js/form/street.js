// What a plan meets at the kerb (boarding, berths, traffic), and the values suggested for it.

import { fill, h } from "../dom.js";
import { button, card } from "../parts.js";
import { entriesOf } from "../scene.js";
import { draft } from "./draft.js";
import { faultPlace, fieldsOf, setValue, valueAt } from "./fields.js";

const STRATEGY = ["/options/strategy", "routes"];
// The handbook is the Transit Capacity and Quality of Service Manual (TCRP Report 165).
const SUGGESTIONS = [
  STRATEGY,
  ["/travel/dwell_minutes", 0.25],
  ["/travel/board_seconds", 1],
  ["/travel/alight_seconds", 1],
  ["/travel/berths", 2],
];

/** Fills in what is empty. A scenario that names its strategy is somebody's own, and is left. */
export function suggest() {
  const { scenario } = draft;
  const isOwn =
    valueAt(scenario, "/options/strategy") || valueAt(scenario, "/options/boarding") === "even";
  if (draft.suggested || isOwn) return;
  draft.suggested = SUGGESTIONS.filter(([pointer]) => valueAt(scenario, pointer) == null);
  for (const [pointer, value] of draft.suggested) setValue(scenario, pointer, value);
}

function suggestionNote(scenario, redraw) {
  const holds = ([pointer, value]) => valueAt(scenario, pointer) === value;
  const isOpen = (each) => (each === STRATEGY ? !holds(each) : valueAt(scenario, each[0]) == null);

  function leaveOut() {
    for (const [pointer] of draft.suggested.filter(holds)) setValue(scenario, pointer, "");
    draft.suggested = [];
    redraw();
  }

  function fillIn() {
    draft.suggested = SUGGESTIONS.filter(isOpen);
    for (const [pointer, value] of draft.suggested) setValue(scenario, pointer, value);
    redraw();
  }

  const what = "signed routes, and the handbook's values for a bus with two doors and no fare";
  const note = (words, label, action) => h("p.remark", {}, words, button(label, action, "quiet"));
  if (draft.suggested?.some(holds))
    return note(`Filled in for you: ${what}. `, "Leave them out", leaveOut);
  return SUGGESTIONS.some(isOpen) && note(`Suggested: ${what}. `, "Fill them in", fillIn);
}

export function streetCard(scene, onChange, redraw) {
  const { scenario } = scene;
  const { number } = fieldsOf(scenario, onChange);
  const [berths, slowdowns] = [h("div.fields"), h("div.stack")];

  function showStations(sections) {
    const closed = new Set(sections.flatMap((section) => section.stations));
    const fields = entriesOf(scenario.stations).map(
      ({ id }, i) =>
        closed.has(String(id)) &&
        number(`Berths at ${scene.stationName(id)}`, `/stations/${i}/berths`, {
          placeholder: "as above",
        }),
    );
    fill(berths, fields);
  }

  function drawSlowdowns() {
    const rows = entriesOf(scenario.travel.slowdowns);
    const set = (next) => () => {
      setValue(scenario, "/travel/slowdowns", next.length ? next : "");
      drawSlowdowns();
      onChange();
    };
    const row = (each, i) =>
      h(
        "div.fields",
        { role: "group", "aria-label": `Slowdown ${i + 1}` },
        number("From minute", `/travel/slowdowns/${i}/from_minute`),
        number("Driving takes (× usual)", `/travel/slowdowns/${i}/factor`),
        button("Remove", set(rows.filter((other) => other !== each))),
      );
    fill(
      slowdowns,
      rows.map(row),
      h("div", {}, button("Add a slowdown", set([...rows, { from_minute: 0, factor: 1.3 }]))),
    );
  }

  drawSlowdowns();
  const element = card(
    "Street",
    null,
    suggestionNote(scenario, redraw),
    h(
      "div.fields",
      {},
      number("Dwell (min)", "/travel/dwell_minutes", { placeholder: "0" }),
      number("Boarding (s each)", "/travel/board_seconds", { placeholder: "0" }),
      number("Alighting (s each)", "/travel/alight_seconds", { placeholder: "0" }),
      number("Berths at a stop", "/travel/berths", { placeholder: "any number" }),
      number("Loaded km/h", "/travel/loaded_kmh"),
      number("Empty km/h", "/travel/empty_kmh"),
    ),
    h(
      "details",
      {},
      h("summary", {}, "Berths at single stations, and slow traffic"),
      h("div.stack", {}, berths, slowdowns),
    ),
    faultPlace("/travel"),
  );
  return { element, showStations };
}
