// A sheet of paper, on screen as it will print.

import { fill, h } from "../dom.js";
import { dateTime } from "../format.js";

// What A4 and US Letter both hold between the margins: 252 mm.
const SHEET_PIXELS = 952;

/** Adds a page to `place`, in the first of the layouts that fits on it, or else in the last. */
export function addPage(place, layouts, draw) {
  const paper = place.appendChild(h("div.paper"));
  for (const layout of layouts) {
    fill(paper, draw(layout));
    paper.firstChild.style.fontSize = `${layout.points}pt`;
    if (paper.firstChild.offsetHeight <= SHEET_PIXELS) break;
  }
}

/** Tells two versions of a printout apart. */
export const imprint = ({ plan, job }) => `Plan ${plan.id} · ${dateTime(job.created_at)}`;
