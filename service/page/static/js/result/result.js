// A finished job: the selected plan first, then the choice of others, then the plan in detail.

import { get, queryOf } from "../api.js";
import { fill, h } from "../dom.js";
import { reporting, warningList } from "../parts.js";
import { answerCard } from "./answer.js";
import { choiceCard } from "./choice.js";
import { dispatchCard } from "./dispatch.js";
import { queuesCard } from "./queues.js";
import { isShortfall, shortfallAlert } from "./shortfall.js";
import { timelineCard } from "./timeline.js";

export function resultOf({ job, front, plan, scene, comparedId, signal }) {
  const [alert, answer, dispatch, details] = [0, 1, 2, 3].map(() => h("div.slot"));
  const faults = h("div.slot");
  const recommended = front.plans.find((each) => each.recommended);
  let loading = new AbortController();
  signal.addEventListener("abort", () => loading.abort());

  function show(shown, itsJob) {
    fill(alert, shortfallAlert(shown, itsJob, scene));
    fill(answer, answerCard(shown, { job, itsJob, recommended, scene }));
    fill(dispatch, dispatchCard(shown, itsJob, scene));
    fill(details, queuesCard(shown, itsJob, scene), timelineCard(shown, itsJob, scene));
    element.ariaBusy = false;
  }

  /** `otherJob` is the job drawn beside the plan's own, so that the link brings both back. */
  const onSelect = reporting(faults, async (summary, itsJob, otherJob) => {
    loading.abort();
    loading = new AbortController();
    history.replaceState(null, "", `#/plans/${summary.id}${queryOf({ compare: otherJob?.id })}`);
    element.ariaBusy = true;
    show(await get(`v1/plans/${summary.id}`, loading.signal), itsJob);
  });

  const choice = choiceCard({ job, front, selected: plan, scene, comparedId, onSelect, signal });
  const warnings = warningList(job.warnings.filter((warning) => !isShortfall(warning)));
  const element = h(
    "div.view.result",
    {},
    faults,
    alert,
    answer,
    warnings,
    h("div.columns.choose", {}, dispatch, choice),
    details,
  );
  show(plan, job);
  return element;
}
