// Fronts as cost against delay. The first series is the job's own; a second is for comparison.

import { fill, h, svg } from "../dom.js";
import { buses, delayOf, money, number, widthOf } from "../format.js";
import { SHAPES, legendKey, pathThrough, plot, responsive, valueAxis } from "./plot.js";

const HEIGHT = 330;
const REACH_PIXELS = 40;
const MARKERS = [SHAPES.circle, SHAPES.square];
const STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

function describe(plan) {
  const left = plan.unserved ? ` · ⚠ ${number(plan.unserved)} left` : "";
  return `${buses(plan.buses_used)} · ${delayOf(plan)} · ${money(plan.cost)}${left}`;
}

export function frontChart({ onPick, onStep }) {
  let state;
  const legend = h("ul.legend");
  const chart = responsive((width) => picture(width, state, onPick), HEIGHT);
  const onkeydown = (event) => {
    if (!(event.key in STEPS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    onStep(STEPS[event.key]);
  };
  const label = "Plans, from the cheapest to the fastest";
  const slider = h(
    "div.front",
    { tabindex: 0, role: "slider", "aria-label": label, onkeydown },
    chart.element,
  );

  function draw(newState) {
    state = newState;
    const { series, selected, lowerBound, carryOn, fits } = state;
    const { plans } = series.find((each) => each.plans[0].job_id === selected.job_id);
    slider.ariaValueMin = 1;
    slider.ariaValueMax = plans.length;
    slider.ariaValueNow = plans.findIndex((plan) => plan.id === selected.id) + 1;
    slider.ariaValueText = describe(selected);
    chart.redraw();
    fill(
      legend,
      series.map((each, i) => legendKey(each.label, `mark series-${i}`, MARKERS[i](11, 8, 4))),
      legendKey("Recommended", "star", SHAPES.star(11, 8, 8)),
      legendKey("Selected", "ring", SHAPES.circle(11, 8, 6)),
      carryOn && legendKey(carryOnLabel(carryOn), "carry-on", SHAPES.diamond(11, 8, 5)),
      lowerBound?.length > 0 &&
        legendKey(`Lower bound (${series[0].label.toLowerCase()})`, "bound", "M0 8H22"),
      series.some((each) => !each.plans.every(fits)) &&
        legendKey("Over a limit", "excluded", SHAPES.circle(11, 8, 2)),
    );
  }

  return { element: h("div", {}, slider, legend), draw };
}

const carryOnLabel = ({ unserved }) =>
  unserved ? `Carry on (⚠ ${number(unserved)} left behind)` : "Carry on";

function picture(width, { series, lowerBound, carryOn, selected, fits }, onPick) {
  const plans = series.flatMap((each) => each.plans);
  const marked = [...plans, carryOn].filter(Boolean);
  const costs = marked.map((plan) => plan.cost);
  const xAxis = valueAxis(costs, { title: "Cost", pad: 0.04 });
  const bound = boundSteps(lowerBound ?? [], xAxis);
  const delays = [...marked.map((plan) => plan.delay_minutes), ...bound.map(([, delay]) => delay)];
  const yAxis = valueAxis(delays, { title: "Mean delay (min)", pad: 0.07, ticks: 5 });
  const { element, x, y, box } = plot({
    width,
    height: HEIGHT,
    x: xAxis,
    y: yAxis,
    label: "Cost against delay",
  });
  const at = (plan) => [x(plan.cost), y(plan.delay_minutes)];

  const layer = ({ plans: own }, i) => {
    const radius = own.length > 60 ? 2.5 : 3.5;
    const marks = (some, shape, r) => some.map((plan) => shape(...at(plan), r)).join("");
    return [
      svg("path", {
        class: "excluded",
        d: marks(
          own.filter((plan) => !fits(plan)),
          SHAPES.circle,
          1.5,
        ),
      }),
      svg("path", { class: `mark series-${i}`, d: marks(own.filter(fits), MARKERS[i], radius) }),
    ];
  };
  const pointed = svg("g");
  const chosen = callout(describe(selected), at(selected), box);
  element.append(
    svg(
      "g",
      {},
      svg("path", {
        class: "bound",
        d: pathThrough(bound.map(([cost, delay]) => [x(cost), y(delay)])),
      }),
      series.map(layer).reverse(),
      carryOn && svg("path", { class: "carry-on", d: SHAPES.diamond(...at(carryOn), 6) }),
      svg("path", {
        class: "star",
        d: SHAPES.star(...at(series[0].plans.find((plan) => plan.recommended)), 10),
      }),
      svg("path", { class: "ring", d: SHAPES.circle(...at(selected), 12) }),
      chosen,
      pointed,
    ),
  );

  const nearest = (event) => {
    const origin = element.getBoundingClientRect();
    const distance = (plan) =>
      Math.hypot(at(plan)[0] + origin.x - event.clientX, at(plan)[1] + origin.y - event.clientY);
    const near = plans.filter((plan) => fits(plan) && distance(plan) < REACH_PIXELS);
    return near.sort((a, b) => distance(a) - distance(b))[0];
  };
  const point = (plan) => {
    chosen.classList.toggle("unseen-mark", Boolean(plan));
    const ring = plan && svg("path", { class: "ring faint", d: SHAPES.circle(...at(plan), 8) });
    fill(pointed, ring, plan && callout(describe(plan), at(plan), box));
  };
  element.addEventListener("pointermove", (event) => point(nearest(event)));
  element.addEventListener("pointerleave", () => point(null));
  element.addEventListener("click", (event) => nearest(event) && onPick(nearest(event)));
  return element;
}

/** A point bounds every plan that costs no more, so the line is level to its left. */
function boundSteps(points, { low, high }) {
  const sorted = [...points].sort((a, b) => a.cost - b.cost).filter(({ cost }) => cost >= low);
  return sorted
    .map(({ cost, delay_minutes: delay }, i) => [
      sorted[i - 1]?.cost ?? low,
      Math.min(cost, high),
      delay,
    ])
    .filter(([from]) => from < high)
    .flatMap(([from, to, delay]) => [
      [from, delay],
      [to, delay],
    ]);
}

/** Above the plot, where it hides no plan, with a line to its own. */
function callout(text, [x, y], box) {
  const width = widthOf(text, "600 12.5px") + 28;
  const [left, top] = [box.right - width, box.top - 26];
  return svg(
    "g",
    { class: "callout" },
    svg("path", { d: `M${x} ${y - 12}V${top + 22}H${box.right - 8}` }),
    svg("rect", { x: left, y: top, width, height: 24, rx: 5 }),
    svg("text", { x: left + width / 2, y: top + 16, "text-anchor": "middle" }, text),
  );
}
