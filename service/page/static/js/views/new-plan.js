// The form: describe a disruption, see how the service understands it, and submit it.

import { get, newIdempotencyKey, post } from "../api.js";
import { debounced, fill, h, saveFile } from "../dom.js";
import { closuresCard } from "../form/closures.js";
import { depotsCard } from "../form/depots.js";
import { faultPlace, goToFirstFault, showFaults } from "../form/fields.js";
import { busesCard, incidentCard } from "../form/settings.js";
import { sourcesCard } from "../form/sources.js";
import { count, largest, number } from "../format.js";
import { button, heading, warningList } from "../parts.js";
import { entriesOf, sceneOf } from "../scene.js";

const CHECK_AFTER_MILLISECONDS = 350;

// Outlives the view, so that a look at the history loses nothing.
const draft = { scenario: null, waiting: [], merged: [], warnings: [] };

export async function showNewPlan({ root, query, signal }) {
  if (query.has("from")) {
    const scenario = await get(`v1/jobs/${encodeURIComponent(query.get("from"))}/scenario`, signal);
    Object.assign(draft, { scenario, waiting: [], merged: [], warnings: [] });
    history.replaceState(null, "", "#/");
  }
  const editor = h("div.view");
  const warnings = h("div");
  const verdict = h("p", { role: "status" });
  const unread = h("p", { role: "status" });
  const submitButton = h("button.primary.large", {}, "Find plans");
  const form = h("form.view", { novalidate: true, onsubmit: submit });
  const checkSoon = debounced(check, CHECK_AFTER_MILLISECONDS, signal);
  // One key for each version of the draft: a second press after a lost reply makes no second job.
  let version = newIdempotencyKey();

  function changed() {
    version = newIdempotencyKey();
    checkSoon();
  }

  /** A plan must not come from the old figures while the user believes that a file replaced them. */
  function holdForFiles() {
    const names = draft.waiting.map(({ file }) => file.name);
    const show = button("Show", () => form.querySelector(".file select").focus());
    fill(unread, h("b.bad", {}, `✕ Not read yet: ${names.join(", ")}`), show);
    submitButton.disabled = verdict.hidden = names.length > 0;
    unread.hidden = !names.length;
  }

  function refuse(error) {
    if (signal.aborted) return;
    showFaults(form, error.faults);
    fill(warnings);
    const things = count(error.faults.length, "thing");
    const show = button("Show", () => goToFirstFault(form));
    fill(
      verdict,
      h("b.bad", {}, error.status === 422 ? `✕ ${things} to put right` : `✕ ${error.message}`),
      error.status === 422 && show,
    );
  }

  async function check() {
    const checked = version;
    try {
      const reply = await post("v1/scenarios/validate", draft.scenario, { signal });
      if (checked !== version) return;
      showFaults(form, []);
      fill(warnings, warningList(reply.warnings));
      fill(verdict, understanding(reply, draft.scenario));
    } catch (error) {
      if (checked === version) refuse(error);
    }
  }

  async function submit(event) {
    event.preventDefault();
    submitButton.disabled = true;
    try {
      const job = await post("v1/jobs", draft.scenario, { signal, idempotencyKey: version });
      location.hash = `#/jobs/${job.id}`;
    } catch (error) {
      refuse(error);
      goToFirstFault(form);
    } finally {
      holdForFiles();
    }
  }

  function edit() {
    const { scenario } = draft;
    const scene = sceneOf(scenario);
    const depots = depotsCard(scene, changed);
    const closureChanged = () => {
      depots.draw();
      changed();
    };
    const save = () => saveFile(new Blob([JSON.stringify(scenario)]), "scenario.json");
    fill(verdict, "Checking…");
    fill(
      editor,
      closuresCard(scene, closureChanged, signal),
      h(
        "div.columns",
        {},
        depots.element,
        h("div.view", {}, incidentCard(scenario, changed), busesCard(scenario, changed)),
      ),
      warnings,
      faultPlace(""),
      h("div.submit", {}, verdict, unread, button("Save scenario", save), submitButton),
    );
    changed();
  }

  fill(form, sourcesCard(draft, { onLoad: edit, onStatus: holdForFiles, signal }), editor);
  fill(root, heading("New plan", "Start from an example or from your own files."), form);
  if (draft.scenario) edit();
}

function understanding({ summary, warnings }, { demand }) {
  const last = largest(entriesOf(demand).map((row) => row.until_minute ?? row.from_minute ?? 0));
  const when = last ? `arriving until minute ${number(last)}` : "all waiting at minute 0";
  const ignored = summary.ignored_passengers;
  return [
    h("span", {}, h("b", {}, `${count(summary.passengers, "passenger")} to carry`), `, ${when}`),
    ignored > 0 && h("span.muted", {}, `${number(ignored)} more need no bus, or have no route`),
    warnings.length > 0 && h("span.badge.caution", {}, `⚠ ${count(warnings.length, "warning")}`),
  ];
}
