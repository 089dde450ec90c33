// A study's charts: several series of points, or a bar for each job.

import { h, svg } from "../dom.js";
import { largest } from "../format.js";
import { leftBehindBadge } from "../parts.js";
import { SHAPES, legendKey, pathThrough, plot, responsive, valueAxis } from "./plot.js";

const HEIGHT = 290;
const MARKERS = ["circle", "square", "triangle", "diamond", "wedge", "cross"].map(
  (name) => SHAPES[name],
);

/** Each series is {label, points}, and each point {x, y, isShort}. `y` is null if nobody is carried. */
export function seriesChart(given, xTitle, yTitle) {
  const series = given.map((each) => ({
    ...each,
    points: each.points.filter(({ y }) => y != null),
  }));
  const all = series.flatMap(({ points }) => points);
  const left = given.some(({ points }) => points.some(({ y }) => y == null));
  const note = left && h("p.muted", {}, "Plans that carry nobody have no delay, and are left out.");
  if (!all.length) return note;
  const draw = (width) => {
    const { element, x, y } = plot({
      width,
      height: HEIGHT,
      x: valueAxis(
        all.map((point) => point.x),
        { title: xTitle, pad: 0.04, isWhole: all.every(({ x }) => Number.isInteger(x)) },
      ),
      y: valueAxis(
        all.map((point) => point.y),
        { title: yTitle, pad: 0.1, ticks: 5 },
      ),
      label: `${yTitle} against ${xTitle.toLowerCase()}`,
    });
    const layer = ({ points }, i) => {
      const sorted = [...points].sort((a, b) => a.x - b.x);
      const at = (point) => [x(point.x), y(point.y)];
      // A long front gets a marker now and then, so that its shape can still be told.
      const marked = sorted.filter(
        (_, n) => n % Math.ceil(sorted.length / 20) === 0 || n === sorted.length - 1,
      );
      const flag = (point) =>
        svg(
          "text",
          { class: "flag", x: x(point.x), y: y(point.y) - 9, "text-anchor": "middle" },
          "⚠",
        );
      return [
        svg("path", { class: `trend series-${i}`, d: pathThrough(sorted.map(at)) }),
        svg("path", {
          class: `mark series-${i}`,
          d: marked.map((point) => MARKERS[i](...at(point), 4)).join(""),
        }),
        marked.filter((point) => point.isShort).map(flag),
      ];
    };
    element.append(svg("g", {}, series.map(layer)));
    return element;
  };
  const keys = series.map(({ label }, i) =>
    legendKey(label, `mark series-${i}`, MARKERS[i](11, 8, 4)),
  );
  const short = all.some((point) => point.isShort) && h("li.bad", {}, "⚠ Leaves people behind");
  return [responsive(draw, HEIGHT).element, h("ul.legend", {}, keys, short), note];
}

/** Each bar is {label, value, unserved}. */
export function barChart(bars, format) {
  const most = largest(bars.map(({ value }) => value)) || 1;
  const row = ({ label, value, unserved }) => {
    const bar = h("span.length");
    bar.style.width = `${(value / most) * 100}%`;
    return [
      h("dt", {}, label, " ", leftBehindBadge(unserved)),
      h("dd", {}, bar),
      h("dd.numeric", {}, value == null ? "nobody carried" : format(value)),
    ];
  };
  return h("dl.bars", {}, bars.map(row));
}
