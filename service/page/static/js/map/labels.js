// Places names where they cover nothing, on a coarse grid of what the map already holds.

import { between, distance } from "./geometry.js";

const CELL = 3;
const HEIGHT = 14;
const [TRACK, SOLID] = [1, 1000];
const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, 1],
  [1, 1],
  [-1, -1],
];

export class Space {
  constructor([width, height]) {
    [this.columns, this.rows] = [width, height].map((pixels) => Math.ceil(pixels / CELL));
    this.cells = new Uint16Array(this.columns * this.rows);
  }

  #visit([left, top, right, bottom], action) {
    const [first, last] = [Math.max(left / CELL, 0) | 0, Math.min(right / CELL, this.columns - 1)];
    for (
      let row = Math.max(top / CELL, 0) | 0;
      row <= Math.min(bottom / CELL, this.rows - 1);
      row++
    ) {
      for (let column = first; column <= last; column++) action(row * this.columns + column);
    }
  }

  takeBox(box, weight = SOLID) {
    this.#visit(box, (i) => (this.cells[i] = Math.max(this.cells[i], weight)));
  }

  takeDot([x, y], radius, weight) {
    this.takeBox([x - radius, y - radius, x + radius, y + radius], weight);
  }

  takePath(points) {
    for (const [i, to] of points.slice(1).entries()) {
      const steps = Math.min(distance(points[i], to) / CELL, 1000);
      for (let step = 0; step < steps; step++) {
        this.takeDot(between(points[i], to, step / steps), 1, TRACK);
      }
    }
  }

  #covered(box) {
    const [left, top, right, bottom] = box;
    if (left < 0 || top < 0 || right > this.columns * CELL || bottom > this.rows * CELL)
      return SOLID;
    let total = 0;
    this.#visit(box, (i) => (total += this.cells[i]));
    return total;
  }

  /**
   * Takes a box for a label at one of these `gaps` from the point, and returns it, or null.
   * A label never covers another, or a station. It crosses track only if it `insists`.
   */
  place([x, y], width, gaps, insists) {
    let best = { covered: insists ? SOLID : 1, box: null };
    for (const gap of gaps) {
      for (const [east, south] of DIRECTIONS) {
        const reach = east && south ? gap * 0.8 : gap;
        const left = x + east * reach + ((east - 1) * width) / 2;
        const top = y + south * reach + ((south - 1) * HEIGHT) / 2;
        const box = [left, top, left + width, top + HEIGHT];
        const covered = this.#covered(box);
        if (covered < best.covered) best = { covered, box };
      }
    }
    if (best.box)
      this.takeBox(best.box.map((edge, i) => edge + (i < 2 ? -1 : 1) * (i % 2 ? 1 : 4)));
    return best.box;
  }
}
