// The stored networks.

import { queryOf, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { describeCounts, lacking, listNetworks, networkPath } from "../form/networks.js";
import { dateTime } from "../format.js";
import { button, heading, link, reporting, table } from "../parts.js";

export async function showNetworks({ root, signal }) {
  const [list, faults] = [h("div"), h("div")];

  async function draw() {
    const networks = await listNetworks(signal);
    const none = h(
      "p.muted",
      {},
      "There is none yet. Drop your files into ",
      h("a", { href: "#/" }, "a new plan"),
      ", and press Save as a network.",
    );
    fill(list, networks.length ? table(["Network", "Saved", "#Use"], networks.map(row)) : none);
  }

  function row(network) {
    const { name, counts, updated_at: updatedAt, updated_by: updatedBy } = network;
    const lacks = lacking(network);
    const discard = reporting(faults, async () => {
      if (!confirm(`Delete the network ${name}? Its jobs and plans are kept.`)) return;
      await remove(networkPath(name));
      await draw();
    });
    return [
      [
        h("b", {}, name),
        h("small", {}, describeCounts(counts)),
        lacks.length > 0 && h("small", {}, `Lacks ${lacks.join(", ")}`),
      ],
      [dateTime(updatedAt), updatedBy && h("small", {}, updatedBy)],
      h(
        "div.actions",
        {},
        link("New plan", `#/${queryOf({ network: name })}`, "primary"),
        button("Delete", discard),
      ),
    ];
  }

  await draw();
  const about =
    "Prepared once, so that an incident needs only its closure. To change one, open it and save it again.";
  fill(root, heading("Networks", about), h("section.card", {}, faults, list));
}
