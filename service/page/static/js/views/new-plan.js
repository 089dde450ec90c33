// The form: describe a disruption, see how the service understands it, and submit it.

import { get, newIdempotencyKey, post } from "../api.js";
import { debounced, fill, h, saveFile } from "../dom.js";
import { closuresCard } from "../form/closures.js";
import { depotsCard } from "../form/depots.js";
import {
  assumeNow,
  begin,
  draft,
  hasClockDemand,
  isChosen,
  requestOf,
  unreadFiles,
  withoutStarts,
} from "../form/draft.js";
import { faultPlace, goToFirstFault, showFaults } from "../form/fields.js";
import { listNetworks, openNetwork, saveNetwork } from "../form/networks.js";
import { busCard, incidentCard, searchCard } from "../form/settings.js";
import { sourcesCard } from "../form/sources.js";
import { streetCard, suggest } from "../form/street.js";
import { clockOf, count, dayOf, largest, number } from "../format.js";
import { button, heading, warningList } from "../parts.js";
import { entriesOf, sceneOf } from "../scene.js";

const CHECK_AFTER_MILLISECONDS = 350;

/** The address may name a job to run again, or a network to begin from. */
async function beginFrom(query, networks, signal) {
  if (query.has("from")) {
    begin(
      withoutStarts(await get(`v1/jobs/${encodeURIComponent(query.get("from"))}/scenario`, signal)),
    );
    draft.suggested = [];
  } else if (query.has("network")) {
    const network = networks.find(({ name }) => name === query.get("network"));
    if (!network) throw new Error(`There is no network named ${query.get("network")}.`);
    await openNetwork(network, signal);
  } else {
    return;
  }
  draft.files = [];
  history.replaceState(null, "", "#/");
}

export async function showNewPlan({ root, query, signal }) {
  const networks = await listNetworks(signal);
  await beginFrom(query, networks, signal);
  const editor = h("div.view.editor");
  const warnings = h("div");
  const verdict = h("p", { role: "status" });
  const unread = h("p", { role: "status" });
  const submitButton = h("button.primary.large", {}, "Find plans");
  const networkButton = button("Save as a network", saveNetwork);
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
    const names = unreadFiles().map(({ file }) => file.name);
    const show = button("Show", () => form.querySelector(".file.unread select").focus());
    fill(unread, h("b.bad", {}, `✕ Not read yet: ${names.join(", ")}`), show);
    submitButton.disabled = networkButton.disabled = verdict.hidden = names.length > 0;
    unread.hidden = !names.length;
  }

  /** Until it is sent, a closure that is still being chosen is a step to take, and no fault. */
  function refuse(error, { isSent }) {
    if (signal.aborted) return;
    const isOpen = !isSent && !draft.scenario.closures.every(isChosen);
    const faults = error.faults.filter(
      ({ pointer }) => !(isOpen && pointer?.startsWith("/closures")),
    );
    showFaults(form, faults.map(inFormsWords));
    fill(warnings);
    if (!faults.length) return fill(verdict, "Choose the closed track.");
    const things = count(faults.length, "thing");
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
      const reply = await post("v1/scenarios/validate", requestOf(draft), { signal });
      if (checked !== version) return;
      showFaults(form, []);
      fill(warnings, warningList(reply.warnings));
      fill(verdict, understanding(reply));
    } catch (error) {
      if (checked === version) refuse(error, { isSent: false });
    }
  }

  async function submit(event) {
    event.preventDefault();
    submitButton.disabled = true;
    try {
      const job = await post("v1/jobs", requestOf(draft), { signal, idempotencyKey: version });
      location.hash = `#/jobs/${job.id}`;
    } catch (error) {
      refuse(error, { isSent: true });
      goToFirstFault(form);
    } finally {
      holdForFiles();
    }
  }

  function edit() {
    const { scenario } = draft;
    if (!scenario) return;
    // With these in place, the service names each missing field, not the whole group.
    scenario.bus ??= {};
    scenario.travel ??= {};
    suggest();
    assumeNow();
    const scene = sceneOf(scenario);
    const depots = depotsCard(scene, changed);
    const street = streetCard(scene, changed, edit);
    const onChange = () => {
      depots.draw();
      changed();
    };
    const save = () => saveFile(new Blob([JSON.stringify(requestOf(draft))]), "scenario.json");
    fill(verdict, "Checking…");
    fill(
      editor,
      closuresCard(scene, { onChange, onSections: street.showStations, signal }),
      h(
        "div.columns",
        {},
        h("div.view", {}, incidentCard(draft, changed), depots.element, busCard(scenario, changed)),
        h("div.view", {}, street.element, searchCard(scenario, changed)),
      ),
      warnings,
      faultPlace(""),
      h(
        "div.submit",
        {},
        verdict,
        unread,
        button("Save scenario", save),
        networkButton,
        submitButton,
      ),
    );
    changed();
  }

  fill(form, sourcesCard(networks, { onLoad: edit, onStatus: holdForFiles, signal }), editor);
  const about = networks.length
    ? "Pick a network, or start from files or an example."
    : "Start from an example or from your own files.";
  fill(root, heading("New plan", about), form);
  edit();
}

function inFormsWords(fault) {
  const lacksDemand =
    fault.pointer === "/demand" && !draft.scenario.demand && !draft.network?.counts.demand;
  return lacksDemand
    ? { ...fault, detail: "There is no demand yet. Add a table of trips between stations." }
    : fault;
}

function arrivals() {
  const {
    demand,
    starts_at: start,
    duration_minutes: duration,
    reopens_minute: reopens,
  } = draft.scenario;
  const cut = (minute) => Math.min(minute, reopens ?? Infinity);
  if (hasClockDemand(draft) && start) {
    const { at } = clockOf(start);
    return `, arriving on ${dayOf(start)} from ${at(0)} to ${at(cut(duration))}`;
  }
  if (!demand) return "";
  const last = cut(
    largest(entriesOf(demand).map((row) => row.until_minute ?? row.from_minute ?? 0)),
  );
  return last ? `, arriving until minute ${number(last)}` : ", all waiting at minute 0";
}

function understanding({ summary, warnings }) {
  const ignored = summary.ignored_passengers;
  return [
    h("span", {}, h("b", {}, `${count(summary.passengers, "passenger")} to carry`), arrivals()),
    ignored > 0 && h("span.muted", {}, `${number(ignored)} more need no bus, or have no route`),
    warnings.length > 0 && h("span.badge.caution", {}, `⚠ ${count(warnings.length, "warning")}`),
  ];
}
