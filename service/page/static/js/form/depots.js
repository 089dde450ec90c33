// Each depot's buses. A city has dozens of depots, so the nearest to the closure come first.

import { fill, h } from "../dom.js";
import { buses, number, sum } from "../format.js";
import { card, table } from "../parts.js";
import { entriesOf } from "../scene.js";
import { faultPlace, fieldsOf } from "./fields.js";

const KM_PER_DEGREE = 111.2;

export function depotsCard(scene, onChange) {
  const depots = (scene.scenario.depots = entriesOf(scene.scenario.depots));
  const total = h("span.muted");
  const list = h("div.depots");
  const addUp = () => fill(total, `${buses(sum(depots.map((d) => Number(d.buses) || 0)))} in all`);
  const fields = fieldsOf(scene.scenario, () => {
    addUp();
    onChange();
  });

  function draw() {
    const ends = entriesOf(scene.scenario.closures).flatMap(({ from, to }) => [from, to]);
    const places = ends.map((id) => scene.stations.get(String(id)));
    const rows = depots
      .map((depot, i) => ({ i, name: scene.depotName(depot.id), km: nearestKm(depot, places) }))
      .sort((a, b) => a.km - b.km || 0)
      .map(({ i, name, km }) => [
        [
          name,
          km < Infinity && h("small", {}, `${number(km, 1)} km from the closure`),
          faultPlace(`/depots/${i}`),
        ],
        fields.number(`Buses at ${name}`, `/depots/${i}/buses`, { bare: true }),
        fields.number(`Minute when ${name} is ready`, `/depots/${i}/ready_minute`, {
          bare: true,
          placeholder: "0",
        }),
      ]);
    const none = h("p.muted", {}, "There are no depots yet. Add a depots file.");
    fill(list, rows.length ? table(["Depot", "Buses", "Ready at minute"], rows) : none);
  }

  addUp();
  draw();
  return { element: card("Depots", total, faultPlace("/depots"), list), draw };
}

/** As the crow flies, on a flat map: good enough to sort a city's depots. */
function nearestKm(depot, places) {
  const squeeze = Math.cos((depot.lat * Math.PI) / 180);
  const degrees = places.map((p) => Math.hypot(p?.lat - depot.lat, (p?.lon - depot.lon) * squeeze));
  return Math.min(...degrees.filter(Number.isFinite)) * KM_PER_DEGREE;
}
