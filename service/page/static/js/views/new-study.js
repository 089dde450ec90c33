// Starts a study from a job's scenario.

import { get, newIdempotencyKey, post } from "../api.js";
import { fill, h } from "../dom.js";
import { withoutStarts } from "../form/draft.js";
import { faultPlace, field, numberOrText, showFaults } from "../form/fields.js";
import { ALGORITHMS, STRATEGIES, buses, count, sum, titleOf } from "../format.js";
import { card, heading, link } from "../parts.js";

// What a study may vary. Numbers have a way to `say` a value, and all else the `words` for each.
export const OPTIONS = {
  max_buses: { label: "Fleet size", ask: "Fleet sizes", say: (n) => `Up to ${buses(n)}` },
  max_routes: {
    label: "Most routes",
    ask: "Most routes",
    like: "1, 2, 3, 4",
    say: (n) => `Up to ${count(n, "route")}`,
  },
  berths: {
    label: "Berths",
    ask: "Berths at a stop",
    like: "1, 2, 3",
    say: (n) => count(n, "berth"),
  },
  max_wait_minutes: {
    label: "Longest wait (min)",
    ask: "Longest waits (min)",
    like: "20, 30, 45",
    say: (n) => `Waits up to ${n} min`,
  },
  demand_factor: {
    label: "Demand factor",
    ask: "Demand factors",
    like: "0.8, 1, 1.2",
    say: (n) => `Demand × ${n}`,
  },
  seed: { label: "Seed", ask: "Seeds", like: "1, 2, 3", say: (n) => `Seed ${n}` },
  strategy: { label: "Strategy", words: STRATEGIES },
  algorithm: { label: "Algorithm", words: ALGORITHMS },
};

export async function showNewStudy({ root, id, signal }) {
  const scenario = withoutStarts(await get(`v1/jobs/${id}/scenario`, signal));
  const fleet = sum(scenario.depots.map((depot) => depot.buses));
  const sizes = new Set([0.6, 0.7, 0.8, 0.9, 1].map((share) => Math.ceil(fleet * share)));
  const total = h("b", { role: "status" });
  let idempotencyKey;

  const list = ([key, { ask, like = [...sizes].join(", ") }]) =>
    ask &&
    field(
      ask,
      h("input", { name: key, placeholder: `such as ${like}`, autocomplete: "off" }),
      `/vary/${key}`,
    );
  const ticks = (key) =>
    h(
      "fieldset",
      {},
      h("legend", {}, OPTIONS[key].label),
      Object.entries(OPTIONS[key].words).map(([value, word]) =>
        h("label.check", {}, h("input", { type: "checkbox", name: key, value }), word),
      ),
      faultPlace(`/vary/${key}`),
    );

  function varied() {
    const typed = new FormData(form);
    const valuesOf = (key) =>
      typed
        .getAll(key)
        .join(" ")
        .split(/[\s,;，]+/)
        .filter(Boolean);
    const all = Object.keys(OPTIONS).map((key) => [key, valuesOf(key).map(numberOrText)]);
    return Object.fromEntries(all.filter(([, values]) => values.length));
  }

  function changed() {
    idempotencyKey = newIdempotencyKey();
    fill(
      total,
      count(
        Object.values(varied()).reduce((n, values) => n * values.length, 1),
        "job",
      ),
    );
  }

  async function submit(event) {
    event.preventDefault();
    try {
      const study = await post(
        "v1/studies",
        { scenario, vary: varied() },
        { signal, idempotencyKey },
      );
      location.hash = `#/studies/${study.id}`;
    } catch (error) {
      if (!signal.aborted) showFaults(form, error.faults);
    }
  }

  const form = h(
    "form",
    { oninput: changed, onsubmit: submit },
    card(
      "What to vary",
      h(
        "span.muted",
        {},
        "Separate values by commas. Each combination is a job. What you leave empty stays as it is.",
      ),
      h(
        "div.columns",
        {},
        h("div.fields.pairs", {}, Object.entries(OPTIONS).map(list)),
        h("div.fields.pairs", {}, ticks("strategy"), ticks("algorithm")),
      ),
      faultPlace(""),
      h("div.actions", {}, h("button.primary", {}, "Start the study"), total),
    ),
  );
  changed();
  fill(
    root,
    heading("New study", titleOf(scenario), link("Back to the job", `#/jobs/${id}`)),
    form,
  );
}
