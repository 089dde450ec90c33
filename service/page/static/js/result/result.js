// A finished job: the selected plan first, then the choice of others, then the plan in detail.

import { get, queryOf } from "../api.js";
import { fill, h } from "../dom.js";
import { canMap } from "../map/map.js";
import { reporting, warningList } from "../parts.js";
import { answerCard } from "./answer.js";
import { carryOnCard } from "./carry-on.js";
import { choiceCard } from "./choice.js";
import { dispatchCard } from "./dispatch.js";
import { mapCard } from "./map.js";
import { queuesCard } from "./queues.js";
import { routesCard } from "./routes.js";
import { isShortfall, shortfallAlert } from "./shortfall.js";
import { timelineCard } from "./timeline.js";

export function resultOf({ job, front, plan, scene, comparedId, signal }) {
  const [faults, lead, routes, dispatch, queues, timeline] = [0, 1, 2, 3, 4, 5].map(() =>
    h("div.slot"),
  );
  const recommended = front.plans.find((each) => each.recommended);
  const map = canMap(scene) && mapCard(job, scene, signal);
  // Ends whatever the plan that was selected before is still waiting for.
  let selection = new AbortController();
  signal.addEventListener("abort", () => selection.abort());

  function show(shown, itsJob) {
    fill(
      lead,
      shortfallAlert(shown, itsJob, scene),
      carryOnCard(shown, itsJob, scene),
      answerCard(shown, { job, itsJob, recommended, scene, signal: selection.signal }),
    );
    fill(routes, routesCard(shown, itsJob, scene));
    fill(dispatch, dispatchCard(shown, itsJob, scene));
    fill(queues, queuesCard(shown, itsJob, scene));
    fill(timeline, timelineCard(shown, itsJob, scene));
    if (map) map.show(shown);
    element.ariaBusy = false;
  }

  /** `otherJob` is the job drawn beside the plan's own, so that the link brings both back. */
  const onSelect = reporting(faults, async (summary, itsJob, otherJob) => {
    selection.abort();
    selection = new AbortController();
    history.replaceState(null, "", `#/plans/${summary.id}${queryOf({ compare: otherJob?.id })}`);
    element.ariaBusy = true;
    show(await get(`v1/plans/${summary.id}`, selection.signal), itsJob);
  });

  // Plans that carry nobody have no delay to weigh their cost against.
  const choice =
    recommended.served > 0 &&
    choiceCard({ job, front, selected: plan, scene, comparedId, onSelect, signal });
  const pair = (...cards) => h(cards.every(Boolean) ? "div.columns" : "div.view", {}, cards);
  const element = h(
    "div.view.result",
    {},
    faults,
    lead,
    warningList(job.warnings.filter((warning) => !isShortfall(warning))),
    routes,
    map ? [pair(map.element, choice), pair(dispatch, queues)] : [pair(dispatch, choice), queues],
    timeline,
  );
  show(plan, job);
  return element;
}
