// Another front for the same scenario, such as the all-stop shuttle's, and what it means for the selected plan.

import { follow, get, hasEnded, newIdempotencyKey, post } from "../api.js";
import { fill, h } from "../dom.js";
import { STRATEGIES, count, minutes, money, number, titleOf } from "../format.js";
import { button, reporting } from "../parts.js";

const LONGEST_NAME = 900;

/** Two fronts of one strategy are a search and its sequel. */
export function frontName(job, beside) {
  if (job.options.strategy !== beside?.options.strategy) return STRATEGIES[job.options.strategy];
  return job.created_at < beside.created_at ? "Earlier search" : "Later search";
}

export function comparisonPanel({ job, scene, comparedId, onFront, signal }) {
  const status = h("div.comparison", { role: "status" });
  let other = null;

  const compare = reporting(status, async (id) => {
    start.disabled = true;
    try {
      const path = `v1/jobs/${id ? encodeURIComponent(id) : await submit(job, scene.scenario, signal)}`;
      const words = h("span");
      const stop = button(
        "Stop and take the best so far",
        reporting(status, () => post(`${path}/cancel`)),
      );
      const onUpdate = ({ state, progress }) => {
        if (!status.contains(words)) fill(status, words, stop);
        const doing = state === "queued" ? "waiting for a worker" : `${number(progress * 100)} %`;
        fill(words, `Planning the all-stop shuttle: ${doing}`);
      };
      const ended = await follow(path, onUpdate, signal);
      if (!ended.plan_id) throw new Error(ended.error?.detail ?? "The comparison was stopped.");
      other = { job: ended, front: await get(`${path}/front`, signal) };
      start.hidden = [job, ended].some((each) => each.options.strategy === "all_stop");
      onFront(other);
    } finally {
      start.disabled = false;
    }
  });

  const start = button("Compare with all-stop", () => compare());
  start.hidden = job.options.strategy === "all_stop";
  if (comparedId) compare(comparedId);

  const describe = (plan) =>
    other && fill(status, plan.job_id === job.id && verdict(plan, other, job));
  return { button: start, status, describe };
}

/** Asking again for the same job's comparison finds the first one, unless that came to nothing. */
async function submit(job, scenario, signal) {
  const allStop = {
    ...scenario,
    name: `${[...titleOf(job)].slice(0, LONGEST_NAME).join("")} (all-stop)`,
    options: {
      ...scenario.options,
      strategy: "all_stop",
      boarding: "first_come",
      effort: null,
      start_from: null,
      start_from_plans: null,
    },
  };
  const send = (idempotencyKey) => post("v1/jobs", allStop, { signal, idempotencyKey });
  const first = await send(`all-stop-${job.id}`);
  return (hasEnded(first) && !first.plan_id ? await send(newIdempotencyKey()) : first).id;
}

function verdict(plan, { job, front }, own) {
  const caveat = job.stopped_by === "cancel" ? " (stopped early)" : "";
  const name = h("b", {}, `${frontName(job, own)}${caveat}: `);
  const fastest = front.plans.at(-1);
  const say = (words) => h("p", {}, name, words);
  if (!fastest.served) return say("⚠ it carries nobody.");
  if (fastest.unserved !== plan.unserved) {
    const left = `⚠ it leaves ${count(fastest.unserved, "passenger")} behind, against ${number(plan.unserved)} here.`;
    return say(`${left} Its delay counts only those carried.`);
  }
  const match = front.plans.find((each) => each.delay_minutes <= plan.delay_minutes);
  if (!match) {
    return say(
      `no plan is this fast. Its best is ${minutes(fastest.delay_minutes)}, for ${money(fastest.cost)}.`,
    );
  }
  const extra = plan.cost ? match.cost / plan.cost - 1 : 0;
  const share = `${number(Math.abs(extra) * 100)} % ${extra < 0 ? "less" : "more"}`;
  return say(`to be as fast, it costs ${money(match.cost)}, which is ${share}.`);
}
