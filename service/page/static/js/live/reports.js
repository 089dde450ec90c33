// What the controller hears from the street: queues as counted, late and broken buses, and more.
// Each gives its card as `element`, and `changes()`, its part of a re-plan's request.

import { fill, h } from "../dom.js";
import { faultPlace, field, fieldsOf, numberOrText, pointAt } from "../form/fields.js";
import { buses, number } from "../format.js";
import { card, table } from "../parts.js";
import { routeSign } from "../plan/routes.js";
import { describeWhereabouts, whereabouts } from "../plan/whereabouts.js";
import { stationsOf } from "../scene.js";
import { minuteIn, timeInput } from "./now.js";

const BUSES_THAT_NEED_A_SEARCH = 15;

function box(label) {
  const input = h("input", { inputmode: "decimal", autocomplete: "off" });
  const element = field(label, input, null, { bare: true });
  return { element, input, value: () => numberOrText(input.value.trim()) };
}

/** The request's list has only the rows that say something, so faults are pointed at them anew. */
function listed(key, rows, entryOf) {
  const entries = [];
  for (const row of rows) {
    const entry = entryOf(row);
    pointAt(row.box.element, entry && `/${key}/${entries.length}`);
    if (entry) entries.push(entry);
  }
  return entries.length ? { [key]: entries } : {};
}

export function queuesReport({ job, scene }) {
  const rows = stationsOf(job).map((id) => ({
    id,
    expected: h("b"),
    box: box(`Counted at ${scene.stationName(id)}`),
  }));
  const cells = ({ id, expected, box }) => [scene.stationName(id), expected, box.element];
  return {
    element: card(
      "People waiting",
      h("span.muted", {}, "Leave a box empty where nobody has counted"),
      h("div.report", {}, table(["Station", "#Expected", "#Counted"], rows.map(cells))),
      faultPlace("/waiting"),
    ),
    /** `waiting` maps stations to their queues, and is null while those are not known. */
    show(waiting) {
      for (const { id, expected } of rows)
        fill(expected, waiting ? number(waiting.get(id) ?? 0) : "…");
    },
    changes: () =>
      listed(
        "waiting",
        rows,
        ({ id, box }) => box.value() !== "" && { station: id, passengers: box.value() },
      ),
  };
}

export function busesReport({ plan, scene }) {
  const rows = plan.buses.map((bus) => {
    const wasBroken = Boolean(scene.standing.get(bus.id)?.out_of_service);
    const broken = h("input.toggle", {
      type: "checkbox",
      checked: wasBroken,
      "aria-label": `${bus.id} is broken`,
    });
    const late = box(`Minutes that ${bus.id} is late`);
    late.input.disabled = wasBroken;
    broken.addEventListener("input", () => (late.input.disabled = broken.checked));
    return {
      bus,
      wasBroken,
      broken,
      box: late,
      sign: h("span"),
      place: h("span"),
      load: h("span"),
    };
  });
  const list = table(
    ["Bus", "Route", "Should be", "#On board", "#Late (min)", "#Broken"],
    rows.map((row) => [
      h("b", {}, row.bus.id),
      row.sign,
      row.place,
      row.load,
      row.box.element,
      row.broken,
    ]),
  );
  const oninput = ({ target }) => {
    const typed = target.value.trim().toLowerCase();
    for (const [i, line] of [...list.querySelectorAll("tbody tr")].entries()) {
      line.hidden = !rows[i].bus.id.toLowerCase().includes(typed);
    }
  };
  const search = h("input.find", {
    type: "search",
    placeholder: "Find a bus",
    "aria-label": "Find a bus",
    oninput,
  });
  const entryOf = ({ bus: { id }, wasBroken, broken, box }) => {
    const late = !broken.checked && box.value() && { late_minutes: box.value() };
    const service = broken.checked !== wasBroken && { out_of_service: broken.checked };
    return (late || service) && { id, ...late, ...service };
  };
  return {
    element: card(
      "Buses",
      [h("span.muted", {}, buses(rows.length)), rows.length > BUSES_THAT_NEED_A_SEARCH && search],
      h("div.report.fleet", {}, list),
      h("small", {}, "A late or broken bus is taken to finish the run that it has set off for."),
      faultPlace("/buses"),
    ),
    show(minute) {
      for (const { bus, wasBroken, sign, place, load } of rows) {
        const state = whereabouts(bus, minute);
        const isDone = state.doing === "done";
        fill(sign, !isDone && routeSign(state.run.route));
        fill(place, isDone && wasBroken ? "Out of service" : describeWhereabouts(state, scene));
        fill(load, state.load ? number(state.load) : "");
      }
    },
    changes: () => listed("buses", rows, entryOf),
  };
}

export function conditionsReport({ plan, job, scene }) {
  const { scenario, clock } = scene;
  const typed = {};
  const { number: amount } = fieldsOf(typed, () => {});
  const rows = scenario.depots.map((depot) => ({
    depot,
    box: box(`More buses at ${scene.depotName(depot.id)}`),
  }));
  const cells = ({ depot, box }) => {
    const used = plan.buses.filter((bus) => bus.depot === depot.id).length;
    return [scene.depotName(depot.id), `${number(used)} of ${number(depot.buses)}`, box.element];
  };
  const entryOf = ({ depot, box }) => {
    const more = box.value();
    return more && { id: depot.id, buses: typeof more === "number" ? depot.buses + more : more };
  };
  const standing = (value, otherwise) => ({ placeholder: String(value ?? otherwise) });
  const slowdowns = scenario.travel.slowdowns ?? [];
  const reopens = timeInput(scene);
  const known = scenario.reopens_minute;
  if (known != null) reopens.value = clock.isLocal ? clock.at(known) : known;
  reopens.addEventListener("input", () => {
    if (reopens.value) typed.reopens_minute = minuteIn(reopens, scene);
    else delete typed.reopens_minute;
  });
  return {
    element: card(
      "What else has changed",
      null,
      h(
        "div.fields.pairs",
        {},
        amount("Driving takes (× usual)", "/driving_factor", {
          placeholder: slowdowns.length ? "as planned" : "1",
        }),
        field(
          clock.isLocal ? "Trains return at" : "Trains return at minute",
          reopens,
          "/reopens_minute",
        ),
        amount("Time limit (min)", "/time_limit_minutes", standing(scene.limit)),
        amount(
          "Most buses to call",
          "/options/max_changes",
          standing(job.options.max_changes, "no limit"),
        ),
      ),
      h("div.report", {}, table(["Depot", "#In use", "#More buses"], rows.map(cells))),
      faultPlace("/depots"),
    ),
    changes: () => ({ ...typed, ...listed("depots", rows, entryOf) }),
  };
}
