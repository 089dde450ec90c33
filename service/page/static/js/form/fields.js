// Inputs that edit a document at a JSON pointer, and show the faults that point there.

import { fill, h, newId } from "../dom.js";
import { select } from "../parts.js";

const MOST_FAULTS_IN_ONE_PLACE = 6;

const stepsOf = (pointer) => pointer.split("/").slice(1);

export const valueAt = (document, pointer) =>
  stepsOf(pointer).reduce((value, step) => value?.[step], document);

export function setValue(document, pointer, value) {
  const steps = stepsOf(pointer);
  const last = steps.pop();
  const parent = steps.reduce((outer, step) => {
    if (!(outer[step] instanceof Object)) outer[step] = {};
    return outer[step];
  }, document);
  if (value === "") delete parent[last];
  else parent[last] = value;
}

/**
 * A tablet's number pad may have only a decimal comma, and a Chinese keyboard full-width digits.
 * What is not plainly a number is sent as typed, and the service says what is wrong with it.
 */
export function numberOrText(typed) {
  const plain = typed.normalize("NFKC").replace(/,(\d\d?)$/, ".$1");
  return /^-?\d+(\.\d+)?$/.test(plain) ? Number(plain) : typed;
}

/** Where the faults at or below these pointers appear, unless a nearer place takes them. */
export const faultPlace = (...pointers) =>
  h("div.faults", { id: newId(), "data-pointers": JSON.stringify(pointers) });

/** Gives a field the faults at another pointer, or with none, no faults. */
export function pointAt(element, pointer) {
  element.querySelector("[data-pointers]").dataset.pointers = JSON.stringify(
    pointer ? [pointer] : [],
  );
}

export function field(label, control, pointer, { bare = false } = {}) {
  const faults = pointer ? faultPlace(pointer) : faultPlace();
  control.id = newId();
  control.setAttribute("aria-describedby", faults.id);
  return h(
    "div.field",
    {},
    h(bare ? "label.unseen" : "label", { for: control.id }, label),
    control,
    faults,
  );
}

export function fieldsOf(document, onChange) {
  const input = (pointer, convert, attributes) => {
    const oninput = ({ target }) => {
      setValue(document, pointer, convert(target.value.trim()));
      onChange();
    };
    const value = valueAt(document, pointer);
    return h("input", { value, oninput, autocomplete: "off", ...attributes });
  };
  return {
    text: (label, pointer, { placeholder } = {}) =>
      field(label, input(pointer, String, { placeholder }), pointer),

    number: (label, pointer, { placeholder, bare } = {}) => {
      const control = input(pointer, numberOrText, { inputmode: "decimal", placeholder });
      return field(label, control, pointer, { bare });
    },

    choice: (label, pointer, choices, { afterwards, unset = choices[0]?.[0] } = {}) => {
      const onchange = ({ target }) => {
        setValue(document, pointer, target.value);
        afterwards?.();
        onChange();
      };
      const chosen = String(valueAt(document, pointer) ?? unset);
      const isOffered = choices.some(([value]) => value === chosen);
      const offered = isOffered ? choices : [[chosen, `${chosen} (unknown)`], ...choices];
      return field(label, select(offered, chosen, { onchange }), pointer);
    },
  };
}

/** Shows each fault at the place whose pointer is the longest start of its own. */
export function showFaults(form, faults) {
  const places = [...form.querySelectorAll("[data-pointers]")];
  const claims = places
    .flatMap((place) => JSON.parse(place.dataset.pointers).map((pointer) => ({ pointer, place })))
    .sort((a, b) => b.pointer.length - a.pointer.length);
  const found = new Map(places.map((place) => [place, []]));
  for (const { pointer = "", detail } of faults) {
    const claim = claims.find((each) => `${pointer}/`.startsWith(`${each.pointer}/`));
    const isVague = stepsOf(pointer).length > stepsOf(claim.pointer).length + 1;
    found.get(claim.place).push(isVague ? `${detail} (at ${pointer})` : detail);
  }
  for (const [place, details] of found) {
    const control = form.querySelector(`[aria-describedby="${place.id}"]`);
    // The service's words for a missing field name its JSON key, which the form does not show.
    const isMissing = details.length === 1 && control?.value === "" && /required/.test(details[0]);
    const shown = isMissing ? ["This is needed."] : details.slice(0, MOST_FAULTS_IN_ONE_PLACE);
    if (details.length > shown.length) shown.push(`And ${details.length - shown.length} more.`);
    fill(
      place,
      shown.map((detail) => h("p.fault", {}, detail)),
    );
    if (control) control.ariaInvalid = details.length > 0;
    if (details.length) place.closest("details")?.setAttribute("open", "");
  }
}

export function goToFirstFault(form) {
  const place = form.querySelector("[data-pointers]:not(:empty)");
  place?.scrollIntoView({ block: "center" });
  form.querySelector(`[aria-describedby="${place?.id}"]`)?.focus({ preventScroll: true });
}
