// A plan's orders for the printer: a sheet for each depot.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { buses, count, dateTime, groupBy, titleOf } from "../format.js";
import { button, heading, labelled, link, select } from "../parts.js";
import { csvButton } from "../result/answer.js";
import { byFirstStop } from "../result/dispatch.js";
import { sceneOf, stationsOf } from "../scene.js";

// What A4 and US Letter both hold between the margins: 252 mm.
const SHEET_PIXELS = 952;
const SMALLEST_POINTS = 7.5;
// From the most comfortable to the most compact. A crowded sheet gives stops by letter.
const LAYOUTS = [
  { points: 10.5, isCrowded: false },
  { points: 9, isCrowded: false },
  ...[10.5, 9.5, 8.5, SMALLEST_POINTS].map((points) => ({ points, isCrowded: true })),
];

// I and O are left out, because they print like 1 and 0.
const ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ";

function lettersOf(position) {
  const more = Math.floor(position / ALPHABET.length);
  return (more ? lettersOf(more - 1) : "") + ALPHABET[position % ALPHABET.length];
}

export async function showOrders({ root, id, signal }) {
  const plan = await get(`v1/plans/${id}`, signal);
  const path = `v1/jobs/${plan.job_id}`;
  const [job, scenario] = await Promise.all([get(path, signal), get(`${path}/scenario`, signal)]);
  const scene = sceneOf(scenario);
  const depots = groupBy(plan.buses, (bus) => bus.depot);
  const sheets = h("div.sheets");
  const faults = h("div");

  function draw() {
    const chosen = [...depots].filter(([depot]) => [depot, ""].includes(which.value));
    fill(sheets, !chosen.length && h("p.muted", {}, "This plan sends no buses."));
    for (const [depot, fleet] of chosen) {
      const paper = sheets.appendChild(h("div.paper"));
      for (const layout of LAYOUTS) {
        fill(paper, sheet(depot, fleet, { plan, job, scene }, layout));
        if (paper.firstChild.offsetHeight <= SHEET_PIXELS) break;
      }
    }
  }

  const names = [...depots.keys()].map((depot) => [depot, scene.depotName(depot)]);
  const which = select([["", "All depots"], ...names], "", { onchange: draw });
  const actions = [
    labelled("Depot", which),
    link("Back to the plan", `#/plans/${id}`),
    csvButton(plan, faults),
    button("Print", () => print(), "primary"),
  ];
  fill(
    root,
    heading("Orders", `${titleOf(job)} · ${count(depots.size, "sheet")}`, actions),
    faults,
    sheets,
  );
  draw();
}

function sheet(depot, fleet, { plan, job, scene }, { points, isCrowded }) {
  const { clock, stationName } = scene;
  const stations = stationsOf(job);
  const letterOf = (id) => lettersOf(stations.indexOf(id));
  const stopName = isCrowded ? letterOf : stationName;
  const route = (stops) =>
    stops.map((stop) => stopName(stop.station)).join(isCrowded ? "-" : " → ");

  const run = ({ stops }) =>
    h("li", {}, h("b", {}, clock.tick(stops[0].depart_minute)), " ", route(stops));
  const row = (bus) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, bus.id),
      h("td.numeric", {}, clock.tick(bus.leave_minute)),
      h("td", {}, h("ol.runs", {}, bus.runs.map(run))),
      h("td.numeric", {}, clock.tick(bus.runs.at(-1).stops.at(-1).arrive_minute)),
      h("td.blank"),
    );
  const heads = [
    "Bus",
    "Leave",
    `Runs in order: ${clock.isLocal ? "time" : "minute"} of departure, then stops`,
    "Ends",
    "Driver",
  ];
  const sent = [...byFirstStop(fleet)].map(([id, some]) => `${some.length} to ${stopName(id)}`);
  const key = stations.map((id) => h("li", {}, h("b", {}, letterOf(id)), " ", stationName(id)));

  const article = h(
    isCrowded ? "article.sheet.crowded" : "article.sheet",
    {},
    h("header", {}, h("h2", {}, scene.depotName(depot)), h("b", {}, buses(fleet.length))),
    h("p", {}, titleOf(job)),
    plan.unserved > 0 &&
      h("p.short", {}, `⚠ This plan leaves ${count(plan.unserved, "passenger")} behind.`),
    isCrowded && h("ul.key", { "aria-label": "Stop letters" }, key),
    points > SMALLEST_POINTS && h("p", {}, h("b", {}, "Send "), sent.join(", ")),
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          heads.map((text) => h("th", { scope: "col" }, text)),
        ),
      ),
      h("tbody", {}, fleet.map(row)),
    ),
    h(
      "footer",
      {},
      h(
        "p",
        {},
        `Times: ${clock.unit.toLowerCase()}. Drive empty to each run's first stop. Call only at the stops listed.`,
      ),
      h(
        "p",
        {},
        `Plan ${plan.id} · ${dateTime(job.created_at)} · Approved by ____________________`,
      ),
    ),
  );
  article.style.fontSize = `${points}pt`;
  return article;
}
