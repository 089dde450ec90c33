// A plan for the printer: sheets for depots, cards for drivers or posters for stations.

import { queryOf } from "../api.js";
import { fill, h } from "../dom.js";
import { count, titleOf } from "../format.js";
import { button, heading, labelled, link, select, tick } from "../parts.js";
import { dutiesOf } from "../plan/calls.js";
import { loadPlan } from "../plan/load.js";
import { driverCards } from "../print/cards.js";
import { depotSheets } from "../print/depots.js";
import { stationPosters } from "../print/posters.js";
import { download } from "../result/downloads.js";
import { stationsOf } from "../scene.js";

const PRINTOUTS = {
  orders: { title: "Depot sheets", noun: "sheet", draw: depotSheets },
  cards: { title: "Driver cards", noun: "card", draw: driverCards },
  posters: { title: "Station posters", noun: "poster", draw: stationPosters },
};

export async function showPrintout(kind, { root, id, query, signal }) {
  const subject = await loadPlan(id, signal);
  const { plan, job, scene } = subject;
  const { title, noun, draw } = PRINTOUTS[kind];
  const isForStations = kind === "posters";
  const isReplan = Boolean(scene.scenario.underway);
  const onlyChanged = isReplan && query.get("changed") === "true";
  const addressOf = (other, changed) =>
    `#/plans/${id}/${other}${queryOf({ changed: changed || null })}`;
  const duties = dutiesOf(plan, scene).filter(
    (duty) => duty.kind || (!onlyChanged && duty.runs.length),
  );
  const [sheets, faults, tally] = [h("div.sheets"), h("div"), h("span")];

  function redraw() {
    const isChosen = (place) => [place, ""].includes(which.value);
    const items = isForStations
      ? stationsOf(job).filter(isChosen)
      : duties.filter((duty) => isChosen(duty.depot));
    const none = onlyChanged ? "No bus has new orders." : "This plan sends no buses.";
    fill(sheets, !items.length && h("p.muted", {}, none));
    if (items.length) draw(sheets, items, subject);
    fill(tally, count(sheets.querySelectorAll("article").length, noun));
  }

  const places = isForStations
    ? stationsOf(job).map((station) => [station, scene.stationName(station)])
    : [...new Set(duties.map((duty) => duty.depot))].map((depot) => [
        depot,
        scene.depotName(depot),
      ]);
  const which = select([["", isForStations ? "All stations" : "All depots"], ...places], "", {
    onchange: redraw,
  });
  const tab = ([other, each]) =>
    h(
      "a",
      { href: addressOf(other, onlyChanged), "aria-current": other === kind && "page" },
      each.title,
    );
  const toggle = (isOn) => (location.hash = addressOf(kind, isOn));
  const actions = [
    link("Back to the plan", `#/plans/${id}`),
    !isForStations &&
      button(
        "Download CSV",
        download(plan, "orders.csv", faults, queryOf({ changed: onlyChanged || null })),
      ),
    button("Print", () => print(), "primary"),
  ];
  fill(
    root,
    heading(title, [`${titleOf(job)} · `, tally], actions),
    h(
      "div.actions.spread",
      {},
      h("nav.tabs", { "aria-label": "Printouts" }, Object.entries(PRINTOUTS).map(tab)),
      isReplan && !isForStations && tick("Only changed orders", onlyChanged, toggle),
      labelled(isForStations ? "Station" : "Depot", which),
    ),
    faults,
    sheets,
  );
  redraw();
}
