// The selected plan's headline figures, and what to do with it.

import { h } from "../dom.js";
import { count, money, number, sum } from "../format.js";
import { link } from "../parts.js";
import { frontName } from "./comparison.js";
import { downloadMenu } from "./downloads.js";
import { stressBand } from "./stress.js";

export function answerCard(plan, { job, itsJob, recommended, scene, signal }) {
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
  const limit = `the limit is ${clock.tick(scene.limit)}`;
  const own = plan.id === job.carry_on?.id ? "Carrying on" : "Alternative plan";
  const other = itsJob === job ? own : `${frontName(itsJob, job)}, for comparison`;
  const mostWait = itsJob.options.max_wait_minutes;
  const waitNote = plan.waited_too_long
    ? `⚠ ${number(plan.waited_too_long)} wait over ${number(mostWait)} min`
    : mostWait != null
      ? `within the limit of ${number(mostWait)}`
      : "of anybody who is carried";
  const hasWait = plan.served > 0 && plan.longest_wait_minutes != null;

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
        downloadMenu(plan, faults),
        link("Live view", `#/plans/${plan.id}/live`),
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
        plan.served > 0 && "min",
        plan.served
          ? change("delay_minutes", (step) => number(step, 1), proof)
          : "nobody is carried",
      ),
      figure(
        "Longest wait",
        hasWait ? number(plan.longest_wait_minutes) : "–",
        hasWait && "min",
        hasWait ? waitNote : plan.served > 0 && "not stored with this plan",
        plan.waited_too_long > 0 && "bad",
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
      plan.buses_used
        ? figure("Last bus ends", clock.tick(plan.finish_minute), !clock.isLocal && "min", limit)
        : figure("Last bus ends", "–", "", limit),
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
    stressBand(plan, signal),
  );
}

// Rounded up, so that "within" stays true.
const percentUp = (share) => number(Math.ceil(share * 1000) / 10, 1);
