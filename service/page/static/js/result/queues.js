// A small chart of the queue at each station, all on one scale.

import { hatching, pathThrough, plot, responsive, timeAxis, valueAxis } from "../charts/plot.js";
import { h, svg } from "../dom.js";
import { largest, number } from "../format.js";
import { card, leftBehindBadge } from "../parts.js";
import { horizonOf, queuesOf } from "../plan/waiting.js";
import { stationsOf } from "../scene.js";

const HEIGHT = 120;

export function queuesCard(plan, job, scene) {
  const end = horizonOf(plan);
  const queues = queuesOf(plan, end, scene);
  const peak = largest([...queues.values()].map((queue) => queue.peak));
  const ids = stationsOf(job).filter((id) => queues.has(id));
  const panels = ids.map((id) =>
    panel(scene.stationName(id), queues.get(id), { end, peak, clock: scene.clock }),
  );
  const unit = h("span.muted", {}, `${scene.clock.unit}; one scale for all stations`);
  return (
    ids.length > 0 && card("People waiting at each station", unit, h("div.queues", {}, panels))
  );
}

function panel(name, queue, { end, peak, clock }) {
  const highest = `Peak ${number(queue.peak)}`;
  const outcome = leftBehindBadge(queue.left) || `clear at ${clock.at(queue.clearedMinute)}`;
  const draw = (width) => {
    const axes = { x: timeAxis(end, clock), y: valueAxis([0, peak || 1], { ticks: 2 }) };
    const { element, x, y } = plot({
      width,
      height: HEIGHT,
      ...axes,
      label: `Queue at ${name}. ${highest}.`,
    });
    const line = pathThrough(queue.points.map(([minute, waiting]) => [x(minute), y(waiting)]));
    const hatch = queue.left > 0 && hatching();
    const area = {
      d: `${line}V${y(0)}Z`,
      ...(hatch ? { fill: hatch.paint } : { class: "queue-area" }),
    };
    element.append(
      svg(
        "g",
        {},
        hatch?.element,
        svg("path", area),
        svg("path", { class: "queue-line", d: line }),
      ),
    );
    return element;
  };
  return h(
    queue.left ? "figure.short" : "figure",
    {},
    h("figcaption", {}, h("b", {}, name), h("span", {}, highest, " · ", outcome)),
    responsive(draw, HEIGHT).element,
  );
}
