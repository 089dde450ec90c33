// What the same orders give on days that do not go as assumed, in plain words.

import { getInTurn, pause } from "../api.js";
import { fill, h } from "../dom.js";
import { count, minutes, number } from "../format.js";
import { button } from "../parts.js";

// Fewer say nothing about one day in ten.
const FEWEST_DAYS = 10;
// Someone who steps through the plans does not ask for each one's days.
const SETTLE_MILLISECONDS = 400;

const known = new Map();

export function stressBand(plan, signal) {
  if (!plan.served) return null;
  const band = h("div.band", { role: "group", "aria-label": "Other days" });

  async function load() {
    fill(band, h("p.muted", {}, "Playing these orders out on other days…"));
    try {
      if (!known.has(plan.id)) {
        await pause(SETTLE_MILLISECONDS, signal);
        known.set(plan.id, await stressOf(plan, signal));
      }
      fill(band, inWords(known.get(plan.id)));
    } catch (error) {
      if (signal.aborted) return;
      fill(
        band,
        h(
          "p.muted",
          {},
          `Not tried on other days. ${error.message} `,
          button("Try again", load, "quiet"),
        ),
      );
    }
  }

  load();
  return band;
}

/** A large plan gets as many days as the service will play. */
async function stressOf(plan, signal) {
  try {
    return await getInTurn(`v1/plans/${plan.id}/stress`, signal);
  } catch (error) {
    if (!(error.problem?.most_days >= FEWEST_DAYS)) throw error;
    return getInTurn(`v1/plans/${plan.id}/stress?days=${error.problem.most_days}`, signal);
  }
}

function inWords(stress) {
  const day = (name, key) => {
    const left = Math.round(stress.unserved[key]);
    const behind = left
      ? h("b.bad", {}, `${count(left, "passenger")} left behind`)
      : "nobody left behind";
    const delay = minutes(stress.delay_minutes[key]);
    const wait = number(stress.longest_wait_minutes[key]);
    return h(
      "p",
      {},
      h("b", {}, name),
      ` a mean delay of ${delay}, waits of up to ${wait} min, and `,
      behind,
      ".",
    );
  };
  const method = `With no re-plan, on ${number(stress.days)} drawn days, where crowds vary by about ${number(100 * stress.demand)} % and driving times by about ${number(100 * stress.driving)} %.`;
  return [
    day("On a typical day:", "median"),
    day("On a bad day, one in ten:", "p90"),
    h("small", {}, method),
  ];
}
