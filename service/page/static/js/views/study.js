// A study: its rows as charts and as a table, filling in as its jobs end.

import { follow, get, hasEnded, post } from "../api.js";
import { barChart, seriesChart } from "../charts/study.js";
import { fill, h } from "../dom.js";
import { dateTime, delayOf, groupBy, minutes, money, titleOf } from "../format.js";
import { button, card, heading, leftBehindBadge, reporting, stateBadge, table } from "../parts.js";
import { OPTIONS } from "./new-study.js";

const MOST_SERIES = 6;
const MEASURES = [
  {
    name: "Delay",
    axis: "Mean delay (min)",
    of: (plan) => (plan.served ? plan.delay_minutes : null),
    text: minutes,
  },
  { name: "Cost", axis: "Cost", of: (plan) => plan.cost, text: money },
];

export async function showStudy({ root, id, signal }) {
  const path = `v1/studies/${id}`;
  const faults = h("div");
  const stop = button(
    "Stop the study",
    reporting(faults, () => post(`${path}/cancel`)),
  );
  let drawn = null;

  function draw(study) {
    const states = study.rows.map((row) => row.state).join();
    if (states === drawn) return;
    drawn = states;
    const ended = `${study.rows.filter(hasEnded).length} of ${study.rows.length} jobs have ended`;
    const details = [stateBadge(study.state), `${dateTime(study.created_at)} · ${ended}`];
    fill(
      root,
      heading(`Study: ${titleOf(study)}`, details, !hasEnded(study) && stop),
      faults,
      shortfall(study.rows),
      h("div.columns", {}, measureCards(study)),
      card("Each job's recommended plan", null, rowTable(study.rows)),
    );
  }

  const study = await follow(path, draw, signal);
  draw(study);
  const solved = study.rows.filter((row) => row.plan?.served);
  if (solved.length && solved.length <= MOST_SERIES) {
    root.lastChild.before(await frontsCard(solved, signal));
  }
}

function labelOf(row, except) {
  const word = ([key, value]) => OPTIONS[key].words?.[value] ?? OPTIONS[key].say(value);
  const varied = Object.entries(row.varied).filter(([key]) => key !== except);
  return varied.map(word).join(" · ") || "Recommended plan";
}

function shortfall(rows) {
  const short = rows.filter((row) => row.plan?.unserved).length;
  const words = `⚠ ${short} of ${rows.length} jobs leave passengers behind. Their delay counts only those carried.`;
  return short > 0 && h("p.alarm-line", { role: "alert" }, words);
}

/** Lines over the first amount that varies, and where none does a bar for each job. */
function measureCards(study) {
  const rows = study.rows.filter((row) => row.plan);
  const amount = Object.keys(OPTIONS).find(
    (key) => OPTIONS[key].say && key !== "seed" && study.vary[key]?.length > 1,
  );
  const groups = [...groupBy(rows, (row) => labelOf(row, amount))];

  const chart = (measure) => {
    const point = ({ varied, plan }) => ({
      x: varied[amount],
      y: measure.of(plan),
      isShort: plan.unserved > 0,
    });
    const bar = (row) => ({
      label: labelOf(row),
      value: measure.of(row.plan),
      unserved: row.plan.unserved,
    });
    if (!amount || groups.length > MOST_SERIES) return barChart(rows.map(bar), measure.text);
    const series = groups.map(([label, members]) => ({ label, points: members.map(point) }));
    return seriesChart(series, OPTIONS[amount].label, measure.axis);
  };
  return (
    rows.length > 0 &&
    MEASURES.map((measure) =>
      card(`${measure.name} of each job's recommended plan`, null, chart(measure)),
    )
  );
}

/** Two compromises may sit at different delays, so only whole fronts compare fairly. */
async function frontsCard(rows, signal) {
  const point = (plan) => ({ x: plan.cost, y: plan.delay_minutes, isShort: plan.unserved > 0 });
  const seriesOf = async (row) => {
    const { plans } = await get(`v1/jobs/${row.job_id}/front`, signal);
    return { label: labelOf(row), points: plans.map(point) };
  };
  const series = await Promise.all(rows.map(seriesOf));
  return card("All plans of each job", null, seriesChart(series, "Cost", "Mean delay (min)"));
}

function rowTable(rows) {
  const figures = (plan) => [
    plan.buses_used,
    plan.route_count ?? "–",
    money(plan.cost),
    delayOf(plan),
    plan.served && plan.longest_wait_minutes != null ? minutes(plan.longest_wait_minutes) : "–",
    leftBehindBadge(plan.unserved) || "None",
  ];
  return table(
    ["Job", "State", "#Buses", "#Routes", "#Cost", "#Mean delay", "#Longest wait", "#Left behind"],
    rows.map((row) => [
      h("a", { href: `#/jobs/${row.job_id}` }, labelOf(row)),
      stateBadge(row.state),
      ...(row.plan ? figures(row.plan) : Array(6).fill("")),
    ]),
  );
}
