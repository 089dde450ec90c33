// The front, and the ways to choose from it: the chart, steps, limits and a comparison.

import { get, queryOf } from "../api.js";
import { frontChart } from "../charts/front.js";
import { debounced, fill, h } from "../dom.js";
import { count } from "../format.js";
import { button, card, labelled, reporting } from "../parts.js";
import { comparisonPanel, frontName } from "./comparison.js";
import { searchLonger } from "./longer.js";

const LIMITS = [
  ["max_cost", "Cost at most", "cost"],
  ["max_buses", "Buses at most", "buses_used"],
  ["max_delay", "Delay at most (min)", "delay_minutes"],
];

export function choiceCard({ job, front, selected, scene, comparedId, onSelect, signal }) {
  const faults = h("div");
  const tally = h("span.muted", { role: "status" });
  const chart = frontChart({ onPick: pick, onStep: step });
  let other = null;
  let limits = {};

  const fits = (plan) => LIMITS.every(([key, , figure]) => !(plan[figure] > limits[key]));
  const seriesOf = (each) => ({
    label: frontName(each.job, each.job === job ? other?.job : job),
    plans: each.front.plans,
  });

  function draw() {
    const fitting = front.plans.filter(fits).length;
    const all = count(front.plans.length, "plan");
    fill(tally, fitting < front.plans.length ? `${fitting} of ${all} fit` : all);
    const series = [{ job, front }, other]
      .filter((each) => each?.front.plans[0].served)
      .map(seriesOf);
    const carryOn = job.carry_on?.served ? job.carry_on : null;
    chart.draw({ series, lowerBound: front.lower_bound, carryOn, selected, fits });
    comparison.describe(selected);
  }

  function pick(plan) {
    selected = plan;
    draw();
    const jobs = [job, other?.job];
    onSelect(plan, ...(plan.job_id === job.id ? jobs : jobs.reverse()));
  }

  /** Moves among the fitting plans of the selected plan's front: to dearer ones when positive. */
  function step(places) {
    const { plans } = selected.job_id === job.id ? front : other.front;
    const at = plans.findIndex((plan) => plan.id === selected.id);
    const ahead = (places > 0 ? plans.slice(at + 1) : plans.slice(0, at).reverse()).filter(fits);
    if (ahead.length) pick(ahead[Math.min(Math.abs(places), ahead.length) - 1]);
  }

  const narrow = reporting(faults, async () => {
    const typed = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
    const given = Object.entries(typed).filter(([, value]) => value !== "");
    const asked = (limits = Object.fromEntries(given.map(([key, value]) => [key, Number(value)])));
    draw();
    // The service chooses, so that the page and an operations system agree on the compromise.
    const plan = await get(`v1/jobs/${job.id}/plan${queryOf(typed)}`, signal).catch((error) => {
      if (asked === limits) throw error;
    });
    if (asked === limits) pick(plan);
  });

  const oninput = debounced(narrow, 300, signal);
  const inputs = LIMITS.map(([name]) =>
    h("input", { name, type: "number", min: 0, step: "any", oninput }),
  );
  const reset = () => {
    for (const input of inputs) input.value = "";
    narrow();
  };
  const onFront = (compared) => {
    other = compared;
    pick(selected);
  };
  const comparison = comparisonPanel({ job, scene, comparedId, onFront, signal });
  const steps = [
    button("← Cheaper", () => step(-1)),
    button("★ Recommended", reset),
    button("Faster →", () => step(1)),
  ];

  draw();
  return card(
    "Cost against delay",
    [tally, h("div.steps", {}, steps)],
    chart.element,
    h(
      "div.limits",
      {},
      LIMITS.map(([, label], i) => labelled(label, inputs[i])),
    ),
    h("div.actions", {}, comparison.button, searchLonger(job, faults, signal)),
    faults,
    comparison.status,
  );
}
