// The selected plan's headline figures, and what to do with it.

import { getBlob } from "../api.js";
import { h, saveFile } from "../dom.js";
import { STRATEGIES, count, money, number, sum } from "../format.js";
import { button, link, reporting } from "../parts.js";

export function csvButton(plan, faults) {
  const save = async () => saveFile(await getBlob(`v1/plans/${plan.id}/orders.csv`), "orders.csv");
  return button("Download CSV", reporting(faults, save));
}

export function answerCard(plan, { job, itsJob, recommended, scene }) {
  const isRecommended = plan.id === recommended.id;
  const fleet = sum(scene.scenario.depots.map((depot) => depot.buses));
  const faults = h("div");

  const change = (key, format, otherwise) => {
    if (isRecommended) return otherwise;
    const step = plan[key] - recommended[key];
    return step
      ? `${step > 0 ? "+" : "−"}${format(Math.abs(step))} on the recommended`
      : "as recommended";
  };
  const figure = (label, value, unit, note, kind) =>
    h(
      "div",
      { class: kind },
      h("dt", {}, label),
      h("dd", {}, h("b", {}, value), unit && ` ${unit}`),
      h("dd.note", {}, note),
    );

  const depots = count(new Set(plan.buses.map((bus) => bus.depot)).size, "depot");
  const proof =
    job.delay_gap == null
      ? `waiting and riding${plan.unserved ? ", of those carried" : ""}`
      : `within ${percentUp(job.delay_gap)} % of the best at this cost`;
  const { clock } = scene;
  const limit = `the limit is ${clock.tick(scene.scenario.time_limit_minutes ?? 180)}`;
  const other =
    itsJob === job
      ? "Alternative plan"
      : `${STRATEGIES[itsJob.options.strategy]} plan, for comparison`;

  return h(
    "section.card.answer",
    { "aria-label": "Selected plan" },
    h(
      "header",
      {},
      h("h2", {}, isRecommended ? "★ Recommended plan" : other),
      h(
        "div.actions",
        {},
        h("a", { href: `#/plans/${plan.id}` }, "Link to this plan"),
        csvButton(plan, faults),
        link("Print orders", `#/plans/${plan.id}/orders`, "primary"),
      ),
    ),
    faults,
    h(
      "dl.figures",
      {},
      figure(
        "Buses to send",
        number(plan.buses_used),
        `of ${number(fleet)}`,
        change("buses_used", number, `from ${depots}`),
      ),
      figure(
        "Mean delay",
        plan.served ? number(plan.delay_minutes, 1) : "–",
        "min",
        change("delay_minutes", (step) => number(step, 1), proof),
      ),
      figure(
        "Cost",
        money(plan.cost),
        "",
        change(
          "cost",
          money,
          plan.served > 0 && `${number(plan.cost / plan.served, 2)} per passenger`,
        ),
      ),
      figure("Last bus ends", clock.tick(plan.finish_minute), !clock.isLocal && "min", limit),
      plan.unserved
        ? figure(
            "Left behind",
            `⚠ ${number(plan.unserved)}`,
            "",
            `${number(plan.served)} are carried`,
            "bad",
          )
        : figure("Left behind", "✓ Nobody", "", `all ${number(plan.served)} are carried`, "good"),
    ),
  );
}

// Rounded up, so that "within" stays true.
const percentUp = (share) => number(Math.ceil(share * 1000) / 10, 1);
