// Starts a study from a job's scenario.

import { get, newIdempotencyKey, post } from "../api.js";
import { fill, h } from "../dom.js";
import { faultPlace, field, numberOrText, showFaults } from "../form/fields.js";
import { ALGORITHMS, STRATEGIES, count, sum, titleOf } from "../format.js";
import { card, heading, link } from "../parts.js";

export const OPTIONS = {
  strategy: { label: "Strategy", words: STRATEGIES },
  max_buses: { label: "Fleet size" },
  algorithm: { label: "Algorithm", words: ALGORITHMS },
  seed: { label: "Seed" },
};

export async function showNewStudy({ root, id, signal }) {
  const scenario = await get(`v1/jobs/${id}/scenario`, signal);
  const fleet = sum(scenario.depots.map((depot) => depot.buses));
  const sizes = new Set([0.6, 0.7, 0.8, 0.9, 1].map((share) => Math.ceil(fleet * share)));
  const total = h("b", { role: "status" });
  let idempotencyKey;

  const list = (key, label, value) =>
    field(label, h("input", { name: key, value, autocomplete: "off" }), `/vary/${key}`);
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
      h("span.muted", {}, "One job for each combination. What you leave empty stays as it is."),
      h(
        "div.columns",
        {},
        h(
          "div.stack",
          {},
          list("max_buses", "Fleet sizes, separated by commas", [...sizes].join(", ")),
          ticks("strategy"),
        ),
        h("div.stack", {}, list("seed", "Seeds, separated by commas"), ticks("algorithm")),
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
