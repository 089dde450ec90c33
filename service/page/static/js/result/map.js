// The selected plan on the map, with a slider that plays it.

import { fill, h } from "../dom.js";
import { planMap } from "../map/playback.js";
import { button, card } from "../parts.js";
import { horizonOf } from "../plan/waiting.js";

const STEP_MINUTES = 0.25;
const FRAME_MILLISECONDS = 70;

/** The card lasts while plans are tried, so that its view and its minute do. */
export function mapCard(job, scene, signal) {
  const map = planMap(job, scene);
  const time = h("output", { "aria-live": "off" });
  const slider = h("input", {
    type: "range",
    min: 0,
    step: STEP_MINUTES,
    "aria-label": "Time on the map",
    oninput: draw,
  });
  const play = button("Play", () => (timer ? pause() : start()));
  let [plan, timer] = [null, null];

  function draw() {
    slider.ariaValueText = scene.clock.at(slider.valueAsNumber);
    fill(time, slider.ariaValueText);
    map.show(plan, slider.valueAsNumber);
  }

  const isAtEnd = () => slider.valueAsNumber >= Number(slider.max);

  function start() {
    if (isAtEnd()) slider.value = 0;
    fill(play, "Pause");
    timer = setInterval(() => {
      slider.stepUp();
      draw();
      if (isAtEnd()) pause();
    }, FRAME_MILLISECONDS);
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    fill(play, "Play");
  }

  function show(selected) {
    slider.max = Math.ceil(horizonOf(selected));
    // At minute 0 no bus has left, and there is nothing to see.
    if (!plan) slider.value = scene.now || Math.round(slider.max / 4);
    plan = selected;
    draw();
  }

  signal.addEventListener("abort", pause);
  const size = button(
    "Enlarge map",
    () => fill(size, element.classList.toggle("enlarged") ? "Shrink map" : "Enlarge map"),
    "quiet",
  );
  size.classList.add("map-size");
  const element = card("Map", size, map.element, h("div.player", {}, play, slider, time));
  return { element, show };
}
