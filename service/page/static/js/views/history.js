// Past jobs or studies, newest first, with a search.

import { get, hasEnded, queryOf } from "../api.js";
import { debounced, fill, h } from "../dom.js";
import { STRATEGIES, buses, dateTime, groupBy, number, titleOf } from "../format.js";
import { button, heading, labelled, reporting, select, stateBadge, table } from "../parts.js";
import { isShortfall } from "../result/shortfall.js";
import { OPTIONS } from "./new-study.js";

const PAGE_SIZE = 25;
const REFRESH_MILLISECONDS = 3000;

const STATES = [
  ["", "Any"],
  ["queued", "Queued"],
  ["running", "Running"],
  ["succeeded", "Done"],
  ["failed", "Failed"],
  ["canceled", "Stopped"],
];

const LISTS = {
  jobs: {
    title: "History",
    about: "Newest first. A re-plan stands under its incident, and a study's jobs in their study.",
    filters: { studies: false },
    headers: ["Strategy", "#Passengers"],
    cells: (job) => [
      [STRATEGIES[job.options.strategy], h("small", {}, circumstances(job))],
      [
        number(job.summary.passengers),
        job.warnings.some(isShortfall) &&
          h("div", {}, h("span.badge.alarm", {}, "⚠ Some left behind")),
      ],
    ],
  },
  studies: {
    title: "Studies",
    about: "One scenario under several options. To start one, open a job and choose Run a study.",
    headers: ["Varies", "#Jobs"],
    cells: (study) => [
      Object.keys(study.vary)
        .map((key) => OPTIONS[key]?.label ?? key)
        .join(", "),
      study.rows.length,
    ],
  },
};

function circumstances({ options: { max_buses: most, effort } }) {
  return [effort === "thorough" && "searched longer", most != null && `up to ${buses(most)}`]
    .filter(Boolean)
    .join(", ");
}

/** An incident stands where its newest job does: its first plan, then the re-plans in order. */
const byIncident = (items) =>
  [...groupBy(items, (item) => item.incident_id ?? item.id).values()].flatMap((jobs) =>
    jobs.reverse(),
  );

/** Adds the first jobs of incidents that began before this page of the list. */
async function withFirstJobs(items, signal) {
  const ids = new Set(items.map((item) => item.id));
  const absent = new Set(items.map((item) => item.incident_id).filter((id) => id && !ids.has(id)));
  // A first job may have been pruned.
  const first = (id) => get(`v1/jobs/${id}`, signal).catch(() => null);
  return [...items, ...(await Promise.all([...absent].map(first))).filter(Boolean)];
}

export async function showHistory(kind, { root, query, signal }) {
  const list = LISTS[kind];
  const results = h("div.stack");
  const faults = h("div");
  let items = [];
  let latest = null;

  const load = reporting(faults, async (cursor) => {
    const typed = { q: name.value.trim(), state: state.value, day: day.value };
    history.replaceState(null, "", `#/${kind}${queryOf(typed)}`);
    const filters = { ...list.filters, q: typed.q, state: typed.state, ...boundsOf(typed.day) };
    const asked = (latest = get(
      `v1/${kind}${queryOf({ ...filters, limit: PAGE_SIZE, cursor })}`,
      signal,
    ));
    const page = await asked;
    const listed = cursor ? [...items, ...page.items] : page.items;
    const shown = byIncident(queryOf(typed) ? listed : await withFirstJobs(listed, signal));
    if (asked !== latest) return;
    items = listed;
    const more = page.next_cursor && button("Show older", () => load(page.next_cursor));
    const found = table(["Name", "State", "Created", ...list.headers], shown.map(row));
    fill(
      results,
      items.length ? found : h("p.muted", {}, "Nothing found."),
      more && h("div", {}, more),
    );
  });

  const nameOf = (item, before) => {
    const href = `#/${kind}/${item.id}`;
    if (!item.parent_plan_id) return h("a", { href }, titleOf(item));
    const words = `Re-plan at minute ${number(item.now_minute)}`;
    const isUnder = before?.incident_id === item.incident_id;
    return isUnder
      ? h("a.sequel", { href }, words)
      : [h("a", { href }, titleOf(item)), h("small", {}, words)];
  };
  const row = (item, i, all) => [
    nameOf(item, all[i - 1]),
    stateBadge(item.state),
    [dateTime(item.created_at), item.submitted_by && h("small", {}, item.submitted_by)],
    ...list.cells(item),
  ];

  const oninput = debounced(() => load(), 200, signal);
  const name = h("input", { type: "search", value: query.get("q"), oninput });
  const state = select(STATES, query.get("state"), { oninput });
  const day = h("input", { type: "date", value: query.get("day"), oninput });
  const search = h(
    "div.search",
    { role: "search" },
    labelled("Search by name", name),
    labelled("State", state),
    labelled("Day", day),
  );
  fill(root, heading(list.title, list.about), h("section.card", {}, search, faults, results));

  // Redrawing would take the focus or the older pages away from someone who is using the list.
  const timer = setInterval(() => {
    const isInUse = items.length > PAGE_SIZE || results.contains(document.activeElement);
    if (!isInUse && !items.every(hasEnded)) load();
  }, REFRESH_MILLISECONDS);
  signal.addEventListener("abort", () => clearInterval(timer));
  await load();
}

function boundsOf(day) {
  const at = (time) => new Date(`${day}T${time}`).toISOString();
  return day ? { since: at("00:00"), until: at("23:59:59.999") } : {};
}
