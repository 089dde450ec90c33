// How the service read a file, with the means to say otherwise.

import { h } from "../dom.js";
import { buses, count, number } from "../format.js";
import { lineTitle, linesOf } from "../network.js";
import { button, labelled, select, tick } from "../parts.js";
import { byId, listOf, sceneOf } from "../scene.js";

const TRIPS_TO_SHOW = 3;
const TOTALS = {
  demand: (total) => count(Math.round(total), "passenger"),
  depots: buses,
  stations: (total) => count(total, "station"),
};

const ROWS_ARE = [
  ["origins", "Where trips start"],
  ["destinations", "Where trips end"],
];

const ROUTE_TYPES = {
  0: "tram",
  1: "metro",
  2: "rail",
  3: "bus",
  4: "ferry",
  11: "trolleybus",
  12: "monorail",
};

/** "1,200 rows · 35,000 passengers" */
export function gist({ kind, reading }) {
  if (kind === "gtfs")
    return `${number(reading.routes.length)} of its ${count(reading.available.length, "route")}`;
  const { sheet, rows, total } = reading;
  const parts = [
    sheet && `sheet ${sheet}`,
    rows != null && count(rows, "row"),
    total != null && TOTALS[kind]?.(total),
  ];
  return parts.filter(Boolean).join(" · ");
}

/** Readings that the service offers whole, such as the two between which it would not guess. */
export function choiceButtons({ reading }, onTell) {
  const buttons = listOf(reading?.choices).map((choice) =>
    button(choice.label, () => onTell(choice.reading)),
  );
  return (
    buttons.length > 0 &&
    h("div.actions.choices", { role: "group", "aria-label": "Read it as" }, buttons)
  );
}

/** A notice goes on to spell out the choices for programs, where the page has their buttons. */
export function withoutChoices(notice, { reading }) {
  const starts = listOf(reading?.choices).map(({ label }) => notice.detail.indexOf(` ${label}: `));
  return { ...notice, detail: notice.detail.slice(0, Math.min(...starts.filter((at) => at > 0))) };
}

function tripsAsRead(preview, { stationName }) {
  const trip = ({ from, to, passengers, days, from_time: first, until_time: last }) => {
    const when = [days?.join(", "), first && `${first}–${last}`].filter(Boolean).join(" ");
    return h(
      "li",
      {},
      `${stationName(from)} → ${stationName(to)}: `,
      h("b", {}, number(passengers, passengers % 1 ? 2 : 0)),
      when && ` (${when})`,
    );
  };
  const trips = h(
    "ul.chips",
    { "aria-label": "First trips, as read" },
    preview.slice(0, TRIPS_TO_SHOW).map(trip),
  );
  return preview.length > 0 && h("div", {}, h("small", {}, "The first trips, as read"), trips);
}

export function tableReading({ kind, reading, told }, onTell, scenario) {
  const { sheets, sheet, layout, rows_are: rowsAre } = reading;
  const change = (changes) => onTell({ ...told, ...changes });
  const choose = (label, choices, chosen, onPick) =>
    labelled(label, select(choices, chosen, { onchange: ({ target }) => onPick(target.value) }));
  const isDemand = kind === "demand";
  return [
    reading.headers.length > 0 && columnTable(reading, told, change),
    isDemand && tripsAsRead(listOf(reading.preview), sceneOf(scenario ?? {})),
    h(
      "div.actions",
      {},
      // Another sheet has other columns, so nothing that was said of this one holds.
      sheets.length > 1 &&
        choose(
          "Sheet",
          [...(sheet ? [] : [["", "Choose a sheet"]]), ...sheets.map((name) => [name, name])],
          sheet,
          (name) => onTell({ sheet: name }),
        ),
      layout === "matrix" &&
        choose("Its rows are", ROWS_ARE, rowsAre, (value) => change({ rows_are: value })),
      isDemand &&
        layout !== "matrix" &&
        tick("Each row is one passenger", told.one_per_row, (isOn) =>
          change({ one_per_row: isOn }),
        ),
      Object.keys(told).length > 0 && button("Forget my choices", () => onTell({}), "quiet"),
    ),
  ];
}

function columnTable(reading, told, change) {
  const { headers, first_rows: firstRows, fields, layout } = reading;
  const values = new Map(Object.entries(reading.values));
  const where = told.where ?? {};
  // A header that stands twice can only be named by its position.
  const keyOf = (i) =>
    headers.indexOf(headers[i]) === headers.lastIndexOf(headers[i]) ? headers[i] : i + 1;
  const nameOf = (i) => (typeof headers[i] === "number" ? `Column ${headers[i]}` : headers[i]);
  const columns = Object.entries({ ...reading.columns, ...told.columns });
  const uses = headers.map(
    (_, i) =>
      columns.find(([, keys]) =>
        [keys].flat().some((key) => key === keyOf(i) || key === i + 1),
      )?.[0] ?? "",
  );

  function use(column, field) {
    // Only counts may come from several columns, which are then added up.
    const next = uses.map((each, i) =>
      i === column ? field : each === field && field !== "passengers" ? "" : each,
    );
    const keysOf = (name) => next.flatMap((each, i) => (each === name ? [keyOf(i)] : []));
    const named = [...new Set([...columns.map(([name]) => name), ...next])].filter(Boolean);
    const entries = named.map((name) => [
      name,
      keysOf(name).length > 1 ? keysOf(name) : (keysOf(name)[0] ?? null),
    ]);
    change({ columns: Object.fromEntries(entries) });
  }

  function keep(header, position) {
    const others = Object.entries(where).filter(([key]) => key !== header);
    const kept = position === "" ? [] : [[header, values.get(header)[position]]];
    change({ where: Object.fromEntries([...others, ...kept]) });
  }

  const useOf = (_, i) =>
    select(
      [["", "Not used"], ...fields.map((field) => [field, field.replaceAll("_", " ")])],
      uses[i],
      {
        "aria-label": `Use of ${nameOf(i)}`,
        onchange: ({ target }) => use(i, target.value),
      },
    );
  const rowsOf = (header, i) => {
    const offered = values.get(String(header)) ?? [];
    const kept = Object.hasOwn(where, header) ? [where[header]].flat() : [];
    const first = kept.length > 1 ? [["several", `Only ${kept.join(", ")}`]] : [];
    const choices = [
      ...first,
      ["", "All rows"],
      ...offered.map((value, n) => [String(n), `Only ${value || "empty"}`]),
    ];
    const onchange = ({ target }) => keep(String(header), target.value);
    const chosen = kept.length === 1 ? String(offered.indexOf(kept[0])) : choices[0][0];
    return (
      (offered.length > 1 || kept.length > 0) &&
      select(choices, chosen, { "aria-label": `Rows by ${nameOf(i)}`, onchange })
    );
  };
  const isList = layout !== "matrix";
  const row = (tag, cells) =>
    h(
      "tr",
      {},
      cells.map((cell, i) => h(tag, { class: isList && !uses[i] && "unused" }, cell)),
    );
  const filters = headers.map(rowsOf);
  return h(
    "div.scroll",
    {},
    h(
      "table.reading",
      {},
      h(
        "thead",
        {},
        row(
          "th",
          headers.map((_, i) => nameOf(i)),
        ),
        isList && row("td", headers.map(useOf)),
      ),
      h(
        "tbody",
        {},
        firstRows.map((cells) => row("td", cells)),
      ),
      isList && filters.some(Boolean) && h("tfoot", {}, row("td", filters)),
    ),
  );
}

export function feedReading({ reading }, onTell) {
  const chosen = new Set(reading.routes);
  const box = ({ id, name, type }) =>
    tick(`${name || id} (${ROUTE_TYPES[type] ?? `type ${type}`})`, chosen.has(id), (isOn) =>
      isOn ? chosen.add(id) : chosen.delete(id),
    );
  const routes = [...reading.available].sort((a, b) => chosen.has(b.id) - chosen.has(a.id));
  return [
    h("div.ticks", { role: "group", "aria-label": "Routes of the feed" }, routes.map(box)),
    h(
      "div.actions",
      {},
      button("Read these routes", () => onTell({ routes: [...chosen] })),
    ),
  ];
}

/** A feed shows where trips start and end, but only the agency knows where trains can turn. */
export function turnbackOffers({ reading }, scenario, onChange) {
  const [lines, { stationName }] = [byId(scenario.lines), sceneOf(scenario)];
  const offers = new Map(Object.entries(reading.turnbacks ?? {}));
  const offer = (shown) => {
    const [line, ids] = [lines.get(shown.id), offers.get(shown.id)];
    const isTaken = String(line.turnbacks) === String(ids);
    return tick(
      `${lineTitle(shown)}: trains turn back only at ${ids.map(stationName).join(", ")}`,
      isTaken,
      (isOn) => {
        if (isOn) line.turnbacks = ids;
        else delete line.turnbacks;
        onChange();
      },
    );
  };
  const ticks = linesOf(scenario)
    .filter(({ id }) => offers.get(id)?.length)
    .map(offer);
  const about =
    "Trips start or end at these stations. Unless you tick a line, its trains can turn back anywhere.";
  return (
    ticks.length > 0 &&
    h(
      "details",
      {},
      h("summary", {}, "Where trains turn back"),
      h("div.offers", {}, h("p.muted", {}, about), ticks),
    )
  );
}
