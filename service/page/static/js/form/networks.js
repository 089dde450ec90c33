// Stored networks in the form: starting from one, and keeping the form as one.

import { get, getVersion, put, queryOf } from "../api.js";
import { fill, h } from "../dom.js";
import { count } from "../format.js";
import { button, labelled, link, reporting, warningList } from "../parts.js";
import { begin, draft } from "./draft.js";

const NOUNS = { stations: "station", lines: "line", depots: "depot", demand: "demand row" };
const OF_ONE_INCIDENT = [
  "name",
  "closures",
  "starts_at",
  "duration_minutes",
  "reopens_minute",
  "underway",
];
// The form fills these in for each incident, so a network does not lack them.
const BROUGHT_BY_AN_INCIDENT = ["closures", "starts_at", "duration_minutes"];

export const networkPath = (name) => `v1/networks/${encodeURIComponent(name)}`;

export const describeCounts = (counts) =>
  Object.entries(NOUNS)
    .map(([key, noun]) => count(counts[key], noun))
    .join(" · ");

export const lacking = ({ missing }) =>
  missing
    .filter((part) => !BROUGHT_BY_AN_INCIDENT.includes(part))
    .map((part) => part.replace(/[._]/g, " "));

export async function listNetworks(signal) {
  const networks = [];
  for (let cursor = ""; cursor != null;) {
    const page = await get(`v1/networks${queryOf({ cursor })}`, signal);
    networks.push(...page.items);
    cursor = page.next_cursor;
  }
  return networks;
}

export async function openNetwork(network, signal) {
  const { body: parts, etag } = await getVersion(
    `${networkPath(network.name)}?demand=false`,
    signal,
  );
  // Without a name, the job is called after its closure.
  begin({ ...structuredClone(parts), name: undefined }, { ...network, parts, etag });
}

/** Asks for a name. Another network of that name, or a newer one, is replaced only when told. */
export function saveNetwork() {
  const name = h("input", { value: draft.network?.name, required: true, autocomplete: "off" });
  const outcome = h("div.stack", { role: "status" });
  const saveButton = h("button.primary", {}, "Save");

  const save = reporting(outcome, async (isSure) => {
    const { scenario, network } = draft;
    const path = networkPath(name.value.trim());
    const isSame = network?.name === name.value.trim();
    const conditions = isSure
      ? {}
      : isSame
        ? { "If-Match": network.etag }
        : { "If-None-Match": "*" };
    const parts = Object.fromEntries(
      Object.entries(scenario).filter(([key]) => !OF_ONE_INCIDENT.includes(key)),
    );
    saveButton.disabled = true;
    try {
      if (network) parts.demand ??= (await get(networkPath(network.name))).demand;
      const { body: saved, etag } = await put(path, parts, conditions);
      if (isSame) network.etag = etag;
      const lacks = lacking(saved);
      const lack =
        lacks.length > 0 && h("p", {}, `Each incident must still give: ${lacks.join(", ")}.`);
      fill(
        outcome,
        h("p.good", {}, `✓ Saved as ${saved.name}.`),
        lack,
        warningList(saved.warnings),
      );
      fill(
        actions,
        link("Plan an incident on it", `#/${queryOf({ network: saved.name })}`, "primary"),
        close,
      );
    } catch (error) {
      if (error.status !== 412) throw error;
      const cause = isSame
        ? "Someone has changed this network since you opened it."
        : "A network of this name exists.";
      fill(
        outcome,
        h("p.fault", {}, cause),
        h(
          "div",
          {},
          button("Replace it", () => save(true)),
        ),
      );
    } finally {
      saveButton.disabled = false;
    }
  });

  const onsubmit = (event) => {
    event.preventDefault();
    save(false);
  };
  const close = button("Close", () => dialog.close());
  const actions = h("div.actions", {}, saveButton, close);
  const dialog = h(
    "dialog",
    { "aria-label": "Save as a network", onclose: () => dialog.remove() },
    h(
      "form",
      { onsubmit },
      h("h2", {}, "Save as a network"),
      h(
        "p.muted",
        {},
        "Keeps all of the form but the closure and its time, for every incident to come.",
      ),
      labelled("Name of the network", name),
      outcome,
      actions,
    ),
  );
  document.querySelector("main").append(dialog);
  dialog.showModal();
}
