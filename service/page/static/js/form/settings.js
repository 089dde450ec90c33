// The rest of a scenario: the incident, the vehicle and the search.

import { fill, h } from "../dom.js";
import { ALGORITHMS, STRATEGIES } from "../format.js";
import { button, card } from "../parts.js";
import { entriesOf } from "../scene.js";
import { hasClockDemand } from "./draft.js";
import { faultPlace, field, fieldsOf, numberOrText, setValue } from "./fields.js";
import { nowIn, withOffset } from "./local-time.js";

const BOARDINGS = { first_come: "First come, first served", even: "Evenly over the runs" };
const EFFORTS = { normal: "Until plans stop improving", thorough: "For all of the time" };
const HOLDS = [
  ["", "Under signed routes"],
  ["true", "Allowed"],
  ["false", "Never"],
];

export function incidentCard(draft, onChange) {
  const { scenario } = draft;
  const { text, number } = fieldsOf(scenario, onChange);
  return card(
    "Incident",
    null,
    text("Name", "/name", { placeholder: "after the closure" }),
    startField(scenario, onChange),
    h(
      "div.fields",
      {},
      hasClockDemand(draft)
        ? number("Expected to last (min)", "/duration_minutes")
        : arrivalsField(scenario, onChange),
      number("Trains return at minute", "/reopens_minute", { placeholder: "unknown" }),
      number("Time limit (min)", "/time_limit_minutes", { placeholder: "180" }),
      number("Demand factor", "/demand_factor", { placeholder: "1" }),
    ),
    scenario.underway &&
      h(
        "p.remark",
        {},
        `This is a re-plan: all before minute ${scenario.underway.now_minute} stays as it was.`,
      ),
  );
}

export function busCard(scenario, onChange) {
  const { number } = fieldsOf(scenario, onChange);
  return card(
    "Bus",
    null,
    h(
      "div.fields",
      {},
      number("Capacity", "/bus/capacity"),
      number("Cost per hour", "/bus/cost_per_hour"),
      number("Cost per dispatch", "/bus/cost_per_dispatch"),
      number("Load factor", "/bus/load_factor", { placeholder: "1" }),
    ),
    faultPlace("/bus"),
  );
}

export function searchCard(scenario, onChange) {
  const { number, choice } = fieldsOf(scenario, onChange);
  return card(
    "Search",
    null,
    h(
      "div.fields",
      {},
      choice("Strategy", "/options/strategy", Object.entries(STRATEGIES), { unset: "flexible" }),
      number("Most routes", "/options/max_routes", { placeholder: "4 per section" }),
      number("Longest wait (min)", "/options/max_wait_minutes", { placeholder: "no limit" }),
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
        number("Weight of cost", "/options/weights/cost", { placeholder: "1" }),
        number("Weight of delay", "/options/weights/delay", { placeholder: "1" }),
        choice("Holding buses", "/options/holds", HOLDS),
        choice("Go on", "/options/effort", Object.entries(EFFORTS)),
        choice("Algorithm", "/options/algorithm", Object.entries(ALGORITHMS)),
        choice("Who boards", "/options/boarding", Object.entries(BOARDINGS)),
        number("Seed", "/options/seed", { placeholder: "1" }),
      ),
    ),
    faultPlace("/options"),
  );
}

/** Edits the wall-clock time: in the agency's zone, unless the scenario is at another offset. */
function startField(scenario, onChange) {
  const given = String(scenario.starts_at ?? "");
  const zone = scenario.agency?.timezone ?? undefined;
  const own = /(Z|[+-]\d\d:\d\d)$/.exec(given)?.[0].replace("Z", "+00:00");
  let offset = zone && withOffset(given.slice(0, 16), zone).endsWith(own) ? null : own;
  const clock = h("span");
  const nameClock = () => fill(clock, offset ? `UTC${offset}` : `${zone ?? "this device's"} time`);

  function store(startsAt) {
    setValue(scenario, "/starts_at", startsAt);
    onChange();
  }

  const oninput = ({ target: { value } }) =>
    store(value && (offset ? `${value}:00${offset}` : withOffset(value, zone)));
  const input = h("input", { type: "datetime-local", value: given.slice(0, 16), oninput });
  const now = () => {
    offset = null;
    nameClock();
    store(nowIn(zone));
    input.value = scenario.starts_at.slice(0, 16);
  };
  const label = ["Starts at (minute 0, in ", nameClock(), ")"];
  return h("div.with-button", {}, field(label, input, "/starts_at"), button("Now", now));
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
