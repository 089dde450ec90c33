// Shows the view that the address names. Leaving a view aborts whatever it was waiting for.

import { fill, h } from "./dom.js";
import { button, faultList, heading } from "./parts.js";
import { showHistory } from "./views/history.js";
import { showJob, showPlan } from "./views/job.js";
import { showLive } from "./views/live.js";
import { showNetworks } from "./views/networks.js";
import { showNewPlan } from "./views/new-plan.js";
import { showNewStudy } from "./views/new-study.js";
import { showPrintout } from "./views/printout.js";
import { showStudy } from "./views/study.js";

const ROUTES = [
  [/^\/?$/, "new", showNewPlan],
  [/^\/jobs$/, "jobs", (view) => showHistory("jobs", view)],
  [/^\/jobs\/([\w-]+)$/, "jobs", showJob],
  [/^\/jobs\/([\w-]+)\/study$/, "studies", showNewStudy],
  [/^\/plans\/([\w-]+)$/, "jobs", showPlan],
  [/^\/plans\/([\w-]+)\/orders$/, "jobs", (view) => showPrintout("orders", view)],
  [/^\/plans\/([\w-]+)\/cards$/, "jobs", (view) => showPrintout("cards", view)],
  [/^\/plans\/([\w-]+)\/posters$/, "jobs", (view) => showPrintout("posters", view)],
  [/^\/plans\/([\w-]+)\/live$/, "jobs", showLive],
  [/^\/networks$/, "networks", showNetworks],
  [/^\/studies$/, "studies", (view) => showHistory("studies", view)],
  [/^\/studies\/([\w-]+)$/, "studies", showStudy],
];

const main = document.querySelector("main");
let leaving = new AbortController();

async function route(event) {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const [path, search] = location.hash.slice(1).split("?");
  const [pattern, area, show] = ROUTES.find(([each]) => each.test(path)) ?? [];
  for (const tab of document.querySelectorAll(".bar nav a")) {
    tab.ariaCurrent = tab.dataset.area === area ? "page" : null;
  }
  const root = h("div.view", {}, h("p.muted", { role: "status" }, "Loading…"));
  fill(main, root);
  if (event) main.focus({ preventScroll: true });
  scrollTo(0, 0);
  try {
    if (!show) throw new Error("There is no such page.");
    await show({ root, signal, id: pattern.exec(path)[1], query: new URLSearchParams(search) });
  } catch (error) {
    if (signal.aborted) return;
    fill(root, heading("This cannot be shown", null, button("Try again", route)), faultList(error));
  }
}

addEventListener("hashchange", route);
route();
