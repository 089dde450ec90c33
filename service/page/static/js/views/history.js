// Past jobs or studies, newest first, with a search.

import { get, hasEnded, queryOf } from "../api.js";
import { debounced, fill, h } from "../dom.js";
import { STRATEGIES, buses, dateTime, number, titleOf } from "../format.js";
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
    about: "Every job, newest first.",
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

function circumstances({ study_id: study, options: { max_buses: most } }) {
  return [study && "in a study", most != null && `up to ${buses(most)}`].filter(Boolean).join(", ");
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
    const filters = { q: typed.q, state: typed.state, ...boundsOf(typed.day) };
    const asked = (latest = get(
      `v1/${kind}${queryOf({ ...filters, limit: PAGE_SIZE, cursor })}`,
      signal,
    ));
    const page = await asked;
    if (asked !== latest) return;
    items = cursor ? [...items, ...page.items] : page.items;
    const more = page.next_cursor && button("Show older", () => load(page.next_cursor));
    const found = table(["Name", "State", "Created", ...list.headers], items.map(row));
    fill(
      results,
      items.length ? found : h("p.muted", {}, "Nothing found."),
      more && h("div", {}, more),
    );
  });

  const row = (item) => [
    h("a", { href: `#/${kind}/${item.id}` }, titleOf(item)),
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
