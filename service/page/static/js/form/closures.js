// The closures, and the sections that they make.

import { post } from "../api.js";
import { lineDiagrams } from "../diagram.js";
import { fill, h } from "../dom.js";
import { button, card } from "../parts.js";
import { byId, entriesOf, listOf } from "../scene.js";
import { faultPlace, fieldsOf } from "./fields.js";

export function closuresCard(scene, onChange, signal) {
  const { scenario } = scene;
  const lines = byId(scenario.lines);
  const newClosure = () => ({ line: [...lines.keys()][0] });
  scenario.closures = entriesOf(scenario.closures);
  if (!scenario.closures.length) scenario.closures.push(newClosure());

  const rows = h("div.stack");
  const diagrams = h("div.stack");
  const fields = fieldsOf(scenario, changed);
  let latest = null;

  function changed() {
    onChange();
    drawSections();
  }

  async function drawSections() {
    const asked = (latest = sectionsOf(scenario, signal));
    const sections = await asked;
    if (asked !== latest) return;
    const hint = h(
      "p.muted",
      {},
      "Choose the ends of the closed track, or one station twice to close only that.",
    );
    fill(diagrams, sections.length ? lineDiagrams(sections, scene) : hint);
  }

  function drawRows(focusRow) {
    fill(rows, scenario.closures.map(row));
    rows.children[focusRow]?.querySelector("select").focus();
  }

  function row(closure, i) {
    const ids = new Set(listOf(lines.get(String(closure.line))?.stations).map(String));
    const stations = [
      ["", "Choose a station"],
      ...[...ids].map((id) => [id, scene.stationName(id)]),
    ];
    const forgetEnds = () => {
      scenario.closures[i] = { line: closure.line };
      drawRows(i);
    };
    const remove = () => {
      scenario.closures.splice(i, 1);
      drawRows(0);
      changed();
    };
    return h(
      "div.closure",
      { role: "group", "aria-label": `Closure ${i + 1}` },
      fields.choice(
        "Line",
        `/closures/${i}/line`,
        [...lines.keys()].map((id) => [id, id]),
        forgetEnds,
      ),
      fields.choice("Closed from", `/closures/${i}/from`, stations),
      fields.choice("Closed to", `/closures/${i}/to`, stations),
      scenario.closures.length > 1 && button("Remove", remove),
      faultPlace(`/closures/${i}`),
    );
  }

  const add = () => {
    drawRows(scenario.closures.push(newClosure()) - 1);
    changed();
  };
  if (!lines.size) {
    const advice = "There are no lines yet. Add a stations file with the columns line and order.";
    return card("Closure", null, h("p.muted", {}, advice), faultPlace("/closures"));
  }
  drawRows();
  drawSections();
  return card("Closure", button("Add a closure", add), rows, faultPlace("/closures"), diagrams);
}

/** Asks about the track alone, so that the sections show while the rest is still incomplete. */
async function sectionsOf({ stations, lines, closures }, signal) {
  const track = {
    stations: entriesOf(stations).map(({ id }) => ({ id, lat: 0, lon: 0 })),
    lines,
    closures: closures.filter((closure) => closure.from != null && closure.to != null),
    demand: [],
    depots: [],
    bus: { capacity: 1, cost_per_hour: 1, cost_per_dispatch: 1 },
    travel: { loaded_kmh: 20, empty_kmh: 20 },
  };
  if (!track.closures.length) return [];
  // The check of the whole scenario reports whatever is wrong with the track.
  const reply = await post("v1/scenarios/validate", track, { signal }).catch(() => null);
  return reply?.summary.sections ?? [];
}
