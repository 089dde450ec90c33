// The rest of a scenario: the incident, the vehicle, the speeds and the search.

import { h } from "../dom.js";
import { ALGORITHMS, STRATEGIES } from "../format.js";
import { button, card } from "../parts.js";
import { entriesOf } from "../scene.js";
import { faultPlace, field, fieldsOf, numberOrText, setValue } from "./fields.js";

const BOARDINGS = { first_come: "First come, first served", even: "Evenly over the runs" };

export function incidentCard(scenario, onChange) {
  const { text, number } = fieldsOf(scenario, onChange);
  return card(
    "Incident",
    null,
    text("Name", "/name"),
    startField(scenario, onChange),
    h(
      "div.fields",
      {},
      number("Time limit (min)", "/time_limit_minutes", { placeholder: "180" }),
      arrivalsField(scenario, onChange),
    ),
  );
}

export function busesCard(scenario, onChange) {
  const { number, choice } = fieldsOf(scenario, onChange);
  // With these in place, the service names each missing field, not the whole group.
  scenario.bus ??= {};
  scenario.travel ??= {};
  return card(
    "Buses",
    null,
    h(
      "div.fields",
      {},
      number("Capacity", "/bus/capacity"),
      number("Cost per hour", "/bus/cost_per_hour"),
      number("Cost per dispatch", "/bus/cost_per_dispatch"),
      number("Loaded km/h", "/travel/loaded_kmh"),
      number("Empty km/h", "/travel/empty_kmh"),
      number("Dwell (min)", "/travel/dwell_minutes", { placeholder: "0" }),
      choice("Strategy", "/options/strategy", Object.entries(STRATEGIES)),
      number("Most buses to use", "/options/max_buses", { placeholder: "all" }),
      number("Search at most (s)", "/options/max_seconds", { placeholder: "60" }),
    ),
    h(
      "details",
      {},
      h("summary", {}, "More options"),
      h(
        "div.fields",
        {},
        number("Load factor", "/bus/load_factor", { placeholder: "1" }),
        number("Weight of cost", "/options/weights/cost", { placeholder: "1" }),
        number("Weight of delay", "/options/weights/delay", { placeholder: "1" }),
        choice("Algorithm", "/options/algorithm", Object.entries(ALGORITHMS)),
        choice("Boarding", "/options/boarding", Object.entries(BOARDINGS)),
        number("Seed", "/options/seed", { placeholder: "1" }),
      ),
    ),
    faultPlace("/bus", "/travel", "/options"),
  );
}

/** Edits the wall-clock time, and keeps the scenario's own offset if it has one. */
function startField(scenario, onChange) {
  const given = String(scenario.starts_at ?? "");
  let offset = /(Z|[+-]\d\d:\d\d)$/.exec(given)?.[0];
  const input = h("input", { type: "datetime-local", value: given.slice(0, 16), oninput: store });

  function store() {
    const local = input.value;
    setValue(scenario, "/starts_at", local && `${local}:00${offset ?? offsetOf(new Date(local))}`);
    onChange();
  }

  const now = () => {
    const wallClock = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
    input.value = wallClock.toISOString().slice(0, 16);
    offset = undefined;
    store();
  };
  const label = "Minute 0 (for clock times on the orders)";
  return h("div.with-button", {}, field(label, input, "/starts_at"), button("Now", now));
}

function offsetOf(date) {
  const east = -date.getTimezoneOffset();
  return (east < 0 ? "-" : "+") + new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16);
}

/** A planner's table covers a period without saying so. Rows with their own windows keep them. */
function arrivalsField(scenario, onChange) {
  const demand = entriesOf(scenario.demand);
  const until = demand[0]?.until_minute;
  if (!demand.length || demand.some((row) => row.from_minute || row.until_minute !== until))
    return null;
  const oninput = ({ target }) => {
    for (const row of demand) setValue(row, "/until_minute", numberOrText(target.value.trim()));
    onChange();
  };
  const input = h("input", {
    value: until,
    inputmode: "decimal",
    placeholder: "0: all are waiting",
    oninput,
  });
  return field("People arrive over (min)", input, "/demand/0/until_minute");
}
