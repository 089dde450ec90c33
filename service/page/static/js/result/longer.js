// Goes on from a job's plans for longer, as another job.

import { newIdempotencyKey, post } from "../api.js";
import { h } from "../dom.js";
import { button, reporting, select } from "../parts.js";

const LENGTHS = [
  ["60", "for 1 min"],
  ["180", "for 3 min"],
  ["600", "for 10 min"],
];

export function searchLonger(job, faults, signal) {
  const length = select(LENGTHS, "60", { "aria-label": "How much longer" });
  const visit = newIdempotencyKey();
  const start = async () => {
    const idempotencyKey = `${visit}-${length.value}`;
    const body = { max_seconds: Number(length.value) };
    const longer = await post(`v1/jobs/${job.id}/improve`, body, { signal, idempotencyKey });
    location.hash = `#/jobs/${longer.id}?compare=${job.id}`;
  };
  return h("div.joined", {}, button("Search longer", reporting(faults, start)), length);
}
