// The closures, chosen from lists or on the map, and the sections that they make.

import { post } from "../api.js";
import { lineDiagrams } from "../diagram.js";
import { fill, h } from "../dom.js";
import { canMap, networkMap } from "../map/map.js";
import { lineTitle, linesOf, linesSharing, stretchOf } from "../network.js";
import { button, card, tick } from "../parts.js";
import { entriesOf } from "../scene.js";
import { isChosen } from "./draft.js";
import { faultPlace, fieldsOf } from "./fields.js";

const TALLEST_MAP = 500;

export function closuresCard(scene, { onChange, onSections, signal }) {
  const { scenario } = scene;
  const lines = linesOf(scenario);
  const newClosure = () => ({ line: lines[0]?.id });
  scenario.closures = entriesOf(scenario.closures);
  if (!scenario.closures.length) scenario.closures.push(newClosure());
  if (!lines.length) {
    const advice =
      "There are no lines yet. Add a GTFS feed, or a stations file with the columns line and order.";
    return card("Closure", null, h("p.muted", {}, advice), faultPlace("/closures"));
  }

  const [rows, diagrams] = [h("div.stack"), h("div.stack")];
  const hint = h("span.muted", { role: "status" });
  const map = canMap(scene) && networkMap(scene, { tallest: TALLEST_MAP, onPick: pick });
  const fields = fieldsOf(scenario, changed);
  // The closure that a click on the map changes.
  let current = scenario.closures.length - 1;
  let latest = null;

  function changed() {
    onChange();
    drawSections();
  }

  /** The first click is one end, and the second the other. A third begins again. */
  function pick(id) {
    const { line, from, to } = scenario.closures[current];
    const through = (...ids) => {
      const some = lines.filter(({ stations }) =>
        ids.every((each) => stations.includes(String(each))),
      );
      const length = (each) => stretchOf(each, ids[0], ids.at(-1)).length;
      return (
        some.find((each) => each.id === String(line)) ??
        some.sort((a, b) => length(a) - length(b))[0]
      );
    };
    const joining = from != null && to == null && through(from, id);
    scenario.closures[current] = joining
      ? { line: joining.id, from, to: id }
      : { line: through(id).id, from: id };
    endsChanged(current);
    changed();
  }

  /** A line's branches surely share its track. Other lines may have tunnels of their own. */
  function endsChanged(i, focus) {
    const closure = scenario.closures[i];
    const sharing = linesSharing(closure, lines);
    const { color } = lines.find(({ id }) => id === String(closure.line)) ?? {};
    if (!sharing.length) delete closure.all_lines;
    else if (sharing.every((line) => line.color === color)) closure.all_lines ??= true;
    drawRows(i, focus);
  }

  async function drawSections() {
    const { from, to } = scenario.closures[current];
    const verb = map ? "Click" : "Choose";
    const other = `${verb} the other end on the same line, or ${scene.stationName(from)} again to close only that.`;
    fill(hint, from == null ? `${verb} the two ends of the closed track.` : to == null && other);
    if (map) map.show({ picked: [from, to].filter((id) => id != null).map(String) });
    const asked = (latest = sectionsOf(scenario, signal));
    const sections = await asked;
    if (asked !== latest) return;
    fill(diagrams, sections.length > 0 && lineDiagrams(sections, scene));
    if (map) map.show({ sections });
    onSections(sections);
  }

  /** `focus` is the position of the list in row `i` that is to have it. */
  function drawRows(i, focus) {
    current = i;
    fill(rows, scenario.closures.map(row));
    rows.children[i].querySelectorAll("select")[focus]?.focus();
  }

  function row(closure, i) {
    const ids = new Set(lines.find(({ id }) => id === String(closure.line))?.stations);
    const stations = [
      ["", "Choose a station"],
      ...[...ids].map((id) => [id, scene.stationName(id)]),
    ];
    const forgetEnds = () => {
      scenario.closures[i] = { line: closure.line };
      drawRows(i, 0);
      if (map) map.frame(lines.find(({ id }) => id === closure.line)?.stations ?? []);
    };
    const remove = () => {
      scenario.closures.splice(i, 1);
      drawRows(scenario.closures.length - 1, 0);
      changed();
    };
    const share = (isOn) => {
      closure.all_lines = isOn;
      changed();
    };
    const sharing = linesSharing(closure, lines).map(lineTitle).join(", ");
    return h(
      "div.closure",
      { role: "group", "aria-label": `Closure ${i + 1}`, onfocusin: () => (current = i) },
      fields.choice(
        "Line",
        `/closures/${i}/line`,
        lines.map(({ id, name }) => [id, name]),
        { afterwards: forgetEnds },
      ),
      fields.choice("Closed from", `/closures/${i}/from`, stations, {
        afterwards: () => endsChanged(i, 1),
      }),
      fields.choice("Closed to", `/closures/${i}/to`, stations, {
        afterwards: () => endsChanged(i, 2),
      }),
      scenario.closures.length > 1 && button("Remove", remove),
      sharing && tick(`The same track is closed to ${sharing}`, closure.all_lines, share),
      faultPlace(`/closures/${i}`),
    );
  }

  const add = () => {
    drawRows(scenario.closures.push(newClosure()) - 1, 0);
    changed();
  };
  drawRows(current);
  drawSections();
  const aside = [hint, button("Add a closure", add)];
  return card("Closure", aside, rows, faultPlace("/closures"), map && map.element, diagrams);
}

/** Asks about the track alone, so that the sections show while the rest is still incomplete. */
async function sectionsOf({ stations, lines, closures }, signal) {
  const track = {
    stations: entriesOf(stations).map(({ id }) => ({ id, lat: 0, lon: 0 })),
    lines,
    closures: closures.filter(isChosen),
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
