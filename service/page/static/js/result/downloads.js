// A plan's files, for other systems.

import { getBlob } from "../api.js";
import { h, saveFile } from "../dom.js";
import { button, reporting } from "../parts.js";

const FILES = [
  ["orders.csv", "Orders (CSV)", "A row for each bus and stop"],
  ["gtfs.zip", "GTFS feed", "The buses, for trip planners"],
  ["alerts.pb", "Service alerts", "The closure, as GTFS-Realtime"],
  ["alerts.json", "Service alerts as JSON", "The same, to read"],
];

export const download = (plan, file, faults, query = "") =>
  reporting(faults, async () =>
    saveFile(await getBlob(`v1/plans/${plan.id}/${file}${query}`), file),
  );

export function downloadMenu(plan, faults) {
  const item = ([file, name, about]) =>
    button([h("b", {}, name), h("small", {}, about)], () => {
      menu.open = false;
      download(plan, file, faults)();
    });
  const onfocusout = ({ relatedTarget }) => {
    if (!menu.contains(relatedTarget)) menu.open = false;
  };
  const onkeydown = ({ key }) => {
    if (key === "Escape") menu.open = false;
  };
  // Safari gives a pressed button no focus, so the menu would close before the click.
  const onmousedown = (event) => event.preventDefault();
  const menu = h(
    "details.menu",
    { onfocusout, onkeydown },
    h("summary.button", {}, "Download"),
    h("div", { onmousedown }, FILES.map(item)),
  );
  return menu;
}
