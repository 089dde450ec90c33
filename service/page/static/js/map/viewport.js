// The part of the map that is in view, and the gestures that move it.

import { between, distance } from "./geometry.js";

const TAP_PIXELS = 6;
const PIXELS_PER_KM = { least: 0.02, most: 2000 };
const MARGIN = { x: 0.1, y: 0.1 };
const SMALLEST_FRAME_KM = 0.8;
const LEAST_SHARE_WITH_EXTRAS = 0.75;
const KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

export class Viewport {
  size = [0, 0];
  centre = [0, 0];
  pixelsPerKm = 1;
  // Until the user moves the map, it keeps these points in view at any size.
  #framed = null;

  constructor(onMove) {
    this.onMove = onMove;
  }

  toPixels = (km) => km.map((v, i) => (v - this.centre[i]) * this.pixelsPerKm + this.size[i] / 2);

  shows = ([x, y]) => x >= 0 && y >= 0 && x <= this.size[0] && y <= this.size[1];

  resize(width, height) {
    this.size = [width, height];
    this.#fit();
  }

  /** `extras` come into the frame too, as far as they leave the points large. */
  frame(points, extras = []) {
    if (!points.length) return;
    this.#framed = { points, extras };
    this.#fit();
    this.onMove();
  }

  #fit() {
    if (!this.#framed || !this.size[0]) return;
    const { points, extras } = this.#framed;
    const least = this.#around(points).pixelsPerKm * LEAST_SHARE_WITH_EXTRAS;
    const taken = [...points];
    for (const extra of extras) {
      if (this.#around([...taken, extra]).pixelsPerKm >= least) taken.push(extra);
    }
    Object.assign(this, this.#around(taken));
  }

  #around(points) {
    const ranges = [0, 1].map((i) => {
      const values = points.map((point) => point[i]);
      return [Math.min(...values), Math.max(...values)];
    });
    const room = [this.size[0] * (1 - 2 * MARGIN.x), this.size[1] * (1 - 2 * MARGIN.y)];
    const scales = ranges.map(
      ([low, high], i) => room[i] / Math.max(high - low, SMALLEST_FRAME_KM),
    );
    return {
      centre: ranges.map(([low, high]) => (low + high) / 2),
      pixelsPerKm: Math.min(...scales),
    };
  }

  pan(pixels) {
    this.#framed = null;
    this.centre = this.centre.map((v, i) => v - pixels[i] / this.pixelsPerKm);
    this.onMove();
  }

  /** What lies under the pixel `about` stays there. */
  zoom(factor, about = this.size.map((length) => length / 2)) {
    const before = this.pixelsPerKm;
    const { least, most } = PIXELS_PER_KM;
    this.pixelsPerKm = Math.min(Math.max(before * factor, least), most);
    this.pan(about.map((v, i) => (v - this.size[i] / 2) * (1 - this.pixelsPerKm / before)));
  }
}

/** Drag, pinch, the wheel and the keys move the view. `onTap` and `onHover` get a pixel. */
export function steer(element, view, { onTap, onHover }) {
  const pointers = new Map();
  let travelled = 0;
  const pixelOf = ({ clientX, clientY }) => {
    const { x, y } = element.getBoundingClientRect();
    return [clientX - x, clientY - y];
  };
  const on = (type, react) => element.addEventListener(type, react, { passive: false });

  on("pointerdown", (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, pixelOf(event));
  });
  on("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!from) return onHover(to);
    travelled += distance(from, to);
    pointers.set(event.pointerId, to);
    if (travelled <= TAP_PIXELS) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    view.pan(to.map((v, i) => (v - from[i]) / pointers.size));
    if (other)
      view.zoom(distance(to, other) / (distance(from, other) || 1), between(to, other, 0.5));
  });
  on("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= TAP_PIXELS) onTap(pixelOf(event));
  });
  on("pointercancel", (event) => pointers.delete(event.pointerId));
  on("pointerleave", (event) => event.pointerType === "mouse" && onHover(null));
  on("wheel", (event) => {
    // Otherwise the map would catch whoever scrolls down the page.
    if (!event.ctrlKey && document.activeElement !== element) return;
    event.preventDefault();
    view.zoom(
      2 ** (-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.5)),
      pixelOf(event),
    );
  });
  on("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(factor || KEYS[event.key])) return;
    event.preventDefault();
    if (factor) view.zoom(factor);
    else view.pan(KEYS[event.key]);
  });
}
