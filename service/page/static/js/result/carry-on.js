// A re-plan beside carrying on with the standing orders, and the calls that it takes.

import { h } from "../dom.js";
import { count, delayOf, groupBy, minutes, money, number } from "../format.js";
import { card, link, table } from "../parts.js";
import { callsOf } from "../plan/calls.js";

const KINDS = { changed: "New orders", added: "Send out", withdrawn: "Stand down" };

export function carryOnCard(plan, job, scene) {
  const before = job.carry_on;
  if (!before) return null;
  const calls = callsOf(plan, scene);
  const row = (name, each, called) => [
    name,
    each.unserved ? h("b.bad", {}, `⚠ ${number(each.unserved)}`) : "Nobody",
    delayOf(each),
    each.served ? minutes(each.longest_wait_minutes) : "–",
    money(each.cost),
    number(each.buses_used),
    number(called),
  ];
  const group = ([kind, some]) =>
    h(
      "div.calls-to-make",
      {},
      h("b", {}, KINDS[kind]),
      h(
        "ul.chips",
        {},
        some.map(({ id }) => h("li", {}, id)),
      ),
    );
  return card(
    "Carry on, or change?",
    calls.length > 0 &&
      link("Print changed orders", `#/plans/${plan.id}/cards?changed=true`, "primary"),
    table(
      [
        "Over the whole incident",
        "#Left behind",
        "#Mean delay",
        "#Longest wait",
        "#Cost",
        "#Buses",
        "#Calls",
      ],
      [
        row(h("a", { href: `#/plans/${before.id}` }, h("b", {}, "Carry on")), before, 0),
        row(h("b", {}, "Selected plan"), plan, calls.length),
      ],
    ),
    calls.length
      ? [
          h("p.muted", {}, `${count(calls.length, "driver")} must be called.`),
          [...groupBy(calls, (call) => call.kind)].map(group),
        ]
      : h("p.good", {}, "✓ The selected plan keeps every bus's orders. Nobody must be called."),
  );
}
