// What stands around the map: a search for stations, and the legend.

import { legendKey } from "../charts/plot.js";
import { h, newId, svg } from "../dom.js";
import { groupBy, number } from "../format.js";
import { house } from "./picture.js";
import { cross } from "./track.js";

export function search(stationIds, scene, onFind) {
  const named = groupBy(stationIds, scene.stationName);
  const ids = new Map(
    [...named].flatMap(([name, same]) =>
      same.map((id) => [same.length > 1 ? `${name} (${id})` : name, id]),
    ),
  );
  const list = h(
    "datalist",
    { id: newId() },
    [...ids.keys()].sort().map((value) => h("option", { value })),
  );
  const take = ({ target }) => {
    const typed = target.value.trim().toLowerCase();
    const matches = [...ids.keys()].filter((name) => typed && name.toLowerCase().includes(typed));
    const name =
      matches.length === 1 ? matches[0] : matches.find((each) => each.toLowerCase() === typed);
    if (name == null) return;
    target.value = "";
    onFind(ids.get(name));
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    // Enter would send the form that the map stands in.
    event.preventDefault();
    take(event);
  };
  const name = "Find a station";
  return [
    h("input", {
      type: "search",
      list: list.id,
      placeholder: name,
      "aria-label": name,
      onchange: take,
      onkeydown,
    }),
    list,
  ];
}

export function legend(lines, keys, unplaced) {
  const key = (label, ...marks) =>
    h("li", {}, svg("svg", { width: 22, height: 16, "aria-hidden": "true" }, marks), label);
  const colored = [...groupBy(lines, (line) => line.color)].map(([stroke, same]) =>
    key(
      same.map((line) => line.name).sort((a, b) => a.length - b.length)[0],
      svg("path", { d: "M1 8H21", stroke, "stroke-width": 4 }),
    ),
  );
  return h(
    "ul.legend",
    {},
    colored,
    legendKey("No trains", "rail idle sample", "M1 8H22"),
    key("Closed", cross([11, 8], 7)),
    legendKey("Depot", "depot used", house(11, 9, 5)),
    keys,
    unplaced &&
      h("li", {}, `Not shown, for want of a position: ${number(unplaced)} of the stations`),
  );
}
