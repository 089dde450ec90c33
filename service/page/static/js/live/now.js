// The time now in a running incident: the clock's, until the controller sets another.

import { fill, h } from "../dom.js";
import { field } from "../form/fields.js";
import { button } from "../parts.js";

const TICK_MILLISECONDS = 5000;
const DAY_MINUTES = 1440;

/** Takes a time of day where the scenario has a clock, and otherwise a minute. */
export const timeInput = ({ clock }) =>
  h("input", clock.isLocal ? { type: "time" } : { type: "number", min: 0, step: "any" });

/** A time of day is the one nearest to the incident, which may run past midnight. NaN if empty. */
export function minuteIn(input, { clock, limit }) {
  if (!clock.isLocal) return input.valueAsNumber;
  const later = Math.round(input.valueAsNumber / 60_000 - clock.start + DAY_MINUTES) % DAY_MINUTES;
  return later > (limit + DAY_MINUTES) / 2 ? later - DAY_MINUTES : later;
}

export function nowControl(scene, { onChange, signal }) {
  const { clock, now: first, limit: last } = scene;
  const byClock = () => Math.floor((Date.now() - Date.parse(scene.scenario.starts_at)) / 60_000);
  const isRunning = () => byClock() >= first && byClock() <= last;
  let isFollowing = isRunning();
  let minute = isFollowing ? byClock() : first;

  const typed = timeInput(scene);
  typed.required = true;
  const slider = h("input", {
    type: "range",
    min: Math.floor(first),
    max: last,
    "aria-label": "Time in the incident",
  });
  const note = h("span.muted");
  const follow = button("Follow the clock", () => {
    isFollowing = true;
    set(byClock());
  });

  function set(value, source) {
    minute = value;
    if (source !== typed) typed.value = clock.isLocal ? clock.at(minute) : minute;
    slider.value = minute;
    slider.ariaValueText = clock.at(minute);
    follow.hidden = isFollowing || !isRunning();
    fill(note, isFollowing && "Following the clock");
    if (source !== null) onChange();
  }

  const take = (source, read) =>
    source.addEventListener("input", () => {
      isFollowing = false;
      if (!Number.isNaN(read())) set(read(), source);
    });
  take(typed, () => minuteIn(typed, scene));
  take(slider, () => Math.max(slider.valueAsNumber, first));
  const timer = setInterval(
    () => isFollowing && isRunning() && byClock() !== minute && set(byClock()),
    TICK_MILLISECONDS,
  );
  signal.addEventListener("abort", () => clearInterval(timer));
  set(minute, null);

  const label = clock.isLocal ? "Time now" : "Minute now";
  return {
    element: h("div.now", {}, field(label, typed, "/now_minute"), slider, note, follow),
    minute: () => minute,
    /** A count belongs to the minute in which it was made. */
    hold() {
      if (!isFollowing) return;
      isFollowing = false;
      set(minute, null);
    },
  };
}
