// Small pieces that several views share.

import { fill, h } from "./dom.js";
import { number } from "./format.js";

const STATES = {
  queued: "◷ Queued",
  running: "▸ Running",
  succeeded: "✓ Done",
  failed: "✕ Failed",
  canceled: "■ Stopped",
};

export const stateBadge = (state) => h(`span.badge.${state}`, {}, STATES[state]);

export const leftBehindBadge = (unserved) =>
  unserved > 0 && h("span.badge.alarm", {}, `⚠ ${number(unserved)} left behind`);

export function heading(title, details, ...actions) {
  document.title = `${title} · busbridge`;
  return h(
    "div.heading",
    {},
    h("div", {}, h("h1", {}, title), details && h("p.details", {}, details)),
    h("div.actions", {}, actions),
  );
}

export function card(title, aside, ...children) {
  return h(
    "section.card",
    { "aria-label": title },
    h("header", {}, h("h2", {}, title), aside),
    children,
  );
}

export function warningList(warnings) {
  const items = warnings.map((warning) => h("li", {}, warning.detail));
  return items.length > 0 && h("ul.warnings", { "aria-label": "Warnings" }, items);
}

export function faultList(error) {
  const faults = error.faults ?? [{ detail: error.message }];
  return faults.map((fault) => h("p.fault", { role: "alert" }, fault.detail));
}

/** Wraps an action so that its failure shows in `place`, unless the user has moved on. */
export function reporting(place, action) {
  return async (...values) => {
    fill(place);
    try {
      await action(...values);
    } catch (error) {
      if (error.name !== "AbortError") fill(place, faultList(error));
    }
  };
}

export const button = (label, onclick, kind) =>
  h(kind ? `button.${kind}` : "button", { type: "button", onclick }, label);

export const link = (label, href, kind) =>
  h(kind ? `a.button.${kind}` : "a.button", { href }, label);

export const labelled = (label, control) => h("label.field", {}, h("span", {}, label), control);

export function tick(label, checked, onToggle) {
  const onchange = ({ target }) => onToggle(target.checked);
  return h(
    "label.check",
    {},
    h("input", { type: "checkbox", checked: Boolean(checked), onchange }),
    label,
  );
}

/** `choices` are [value, label] pairs. */
export function select(choices, chosen, attributes) {
  const options = choices.map(([value, label]) =>
    h("option", { value, selected: value === chosen }, label),
  );
  return h("select", attributes, options);
}

/** A header that starts with "#" marks a column of numbers. */
export function table(headers, rows) {
  const classOf = (column) => (headers[column].startsWith("#") ? "numeric" : null);
  const heads = headers.map((text, i) =>
    h("th", { scope: "col", class: classOf(i) }, text.replace(/^#/, "")),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      {},
      cells.map((cell, i) => h("td", { class: classOf(i) }, cell)),
    ),
  );
  return h(
    "div.scroll",
    {},
    h("table", {}, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, body)),
  );
}
