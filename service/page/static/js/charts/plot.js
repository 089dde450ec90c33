// What every chart needs: scales, axes, markers, and redrawing at the size that it is given.

import { fill, h, newId, svg, whenResized } from "../dom.js";
import { largest, number } from "../format.js";

const LETTER_WIDTH = 7;
const MINUTE_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 240, 480];

/**
 * Drawn in real pixels rather than scaled, so that text is the same size on any screen. `height`
 * may be a function of the width.
 */
export function responsive(draw, height) {
  const element = h("div.chart");
  let width = 0;
  const setHeight = () =>
    (element.style.height = `${height instanceof Function ? height(width) : height}px`);
  const redraw = () => width && fill(element, draw(width));
  setHeight();
  whenResized(element, (pixels) => {
    width = pixels;
    // A change of size within the observer's own round would be reported as an error.
    requestAnimationFrame(setHeight);
    redraw();
  });
  return { element, redraw };
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** An axis over these values. `pad` is the share of their range to add at each end. */
export function valueAxis(values, { title, pad = 0, ticks, isWhole } = {}) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = most > least ? (most - least) * pad : most * 0.1 || 1;
  const [low, high] = [Math.max(least - margin, 0), most + margin];
  const marks = (pixels) => {
    const rough = Math.max((high - low) / (ticks ?? Math.max(pixels / 75, 3)), isWhole ? 1 : 0);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8) * power;
    const digits = step >= 1 ? 0 : step >= 0.1 ? 1 : 2;
    return multiples(step, low, high).map((value) => [value, number(value, digits)]);
  };
  return { low, high, title, marks };
}

export function timeAxis(endMinute, clock) {
  const high = endMinute || 1;
  const marks = (pixels) => {
    const step =
      MINUTE_STEPS.find((each) => (each / high) * pixels >= (clock.isLocal ? 46 : 34)) ?? high;
    const round = multiples(step, clock.start, clock.start + high);
    return round.map((ofDay) => [ofDay - clock.start, clock.tick(ofDay - clock.start)]);
  };
  return { low: 0, high, marks };
}

/** An empty chart with its grid, and the functions from values to pixels. `y` is optional. */
export function plot({ width, height, x: xAxis, y: yAxis, left, label }) {
  const top = yAxis?.title ? 26 : yAxis ? 8 : 0;
  const bottom = height - (xAxis.title ? 40 : 20);
  const yMarks = yAxis?.marks(bottom - top) ?? [];
  left ??= 10 + LETTER_WIDTH * largest([2, ...yMarks.map(([, text]) => text.length)]);
  const right = width - 16;
  const scale =
    ({ low, high }, from, to) =>
    (value) =>
      from + ((value - low) / (high - low)) * (to - from);
  const x = scale(xAxis, left, right);
  const y = yAxis && scale(yAxis, bottom, top);

  const element = svg(
    "svg",
    { width, height, role: "img", "aria-label": label },
    xAxis
      .marks(right - left)
      .map(([value, text]) => [
        svg("path", { class: "grid", d: `M${x(value)} ${top}V${bottom}` }),
        svg("text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, text),
      ]),
    yMarks.map(([value, text]) => [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, text),
    ]),
    svg("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
    xAxis.title &&
      svg("text", { class: "title", x: right, y: height - 4, "text-anchor": "end" }, xAxis.title),
    yAxis?.title && svg("text", { class: "title", x: 0, y: 12 }, yAxis.title),
  );
  return { element, x, y, box: { left, right, top, bottom } };
}

export const pathThrough = (points) =>
  points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

const polygon =
  (corners, turn = 0, reach = () => 1.25) =>
  (x, y, r) => {
    const corner = (_, i) => {
      const angle = ((i + turn) / corners) * 2 * Math.PI;
      return [x + r * reach(i) * Math.sin(angle), y - r * reach(i) * Math.cos(angle)];
    };
    return `${pathThrough(Array.from({ length: corners }, corner))}Z`;
  };

// Series differ in shape as well as in colour. Each gives the path of a marker at (x, y).
export const SHAPES = {
  circle: (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`,
  square: polygon(4, 0.5),
  triangle: polygon(3),
  diamond: polygon(4),
  wedge: polygon(3, 0.5),
  cross: polygon(8, 0, (i) => (i % 2 ? 0.55 : 1.5)),
  star: polygon(10, 0, (i) => (i % 2 ? 0.45 : 1)),
};

export function legendKey(label, className, d) {
  const mark = svg(
    "svg",
    { width: 22, height: 16, "aria-hidden": "true" },
    svg("path", { class: className, d }),
  );
  return h("li", {}, mark, label);
}

export function hatching() {
  const id = newId();
  const tile = {
    id,
    width: 6,
    height: 6,
    patternUnits: "userSpaceOnUse",
    patternTransform: "rotate(45)",
  };
  return {
    element: svg("pattern", tile, svg("path", { class: "hatch", d: "M3 0V6" })),
    paint: `url(#${id})`,
  };
}
