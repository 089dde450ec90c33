// Where a scenario comes from: a stored network, an example, or files that the service merges.

import { get, getBlob } from "../api.js";
import { fill, h } from "../dom.js";
import { button, card, faultList, select, warningList } from "../parts.js";
import { listOf } from "../scene.js";
import { begin, draft, unreadFiles } from "./draft.js";
import { faultPlace } from "./fields.js";
import { KINDS, addFiles, inOrder, obstacle, read, tell } from "./files.js";
import { describeCounts, openNetwork } from "./networks.js";
import {
  choiceButtons,
  feedReading,
  gist,
  tableReading,
  turnbackOffers,
  withoutChoices,
} from "./reading.js";

const MOST_NETWORK_BUTTONS = 6;
const EXAMPLES = [
  ["Nanchang Line 1", "A power failure; everybody is already waiting", "nanchang.json"],
  ["Two-line city", "An interchange; people keep arriving", "two-lines.json"],
];
const RIVERTON = ["scenario.json", "feed.zip", "ridership.csv", "depots.csv"];

/** `onLoad` is called when the draft has another scenario, `onStatus` when a file's state changes. */
export function sourcesCard(networks, { onLoad, onStatus, signal }) {
  const status = h("div.stack", { "aria-live": "polite" });
  let working = new AbortController();
  signal.addEventListener("abort", () => working.abort());

  function show(...messages) {
    const focused = status.contains(document.activeElement) && document.activeElement.ariaLabel;
    fill(status, inOrder(draft.files).map(fileRow), messages, contents(draft));
    if (focused)
      [...status.querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
    onStatus();
  }

  function fileRow(entry) {
    const { file, kind, isRead, error, reading } = entry;
    const again =
      (change) =>
      (...values) => {
        change(...values);
        merge();
      };
    const onchange = again(({ target }) =>
      Object.assign(entry, { kind: target.value, told: {}, reading: null, error: null }),
    );
    const remove = again(() => (draft.files = draft.files.filter((other) => other !== entry)));
    const onTell = again((told) => tell(entry, told));
    const head = isRead
      ? [
          h("b.good", {}, `✓ ${file.name}`),
          h(
            "span",
            {},
            [KINDS.find(([each]) => each === kind)[1], reading && gist(entry)]
              .filter(Boolean)
              .join(" · "),
          ),
        ]
      : [
          h("b", {}, file.name),
          select([["", "What does it hold?"], ...KINDS], kind, {
            onchange,
            "aria-label": `Contents of ${file.name}`,
          }),
          button("Remove", remove),
        ];
    const offers = isRead && kind === "gtfs" && turnbackOffers(entry, draft.scenario, onLoad);
    const warnings = listOf(entry.warnings).filter(
      ({ code }) => !offers || code !== "turnbacks_offered",
    );
    const plain = (notice) => withoutChoices(notice, entry);
    const ontoggle = ({ target }) => (entry.isOpen = target.open);
    const open = Boolean(error) || (entry.isOpen ?? kind === "demand");
    return h(
      isRead ? "div.file" : "div.file.unread",
      { role: "group", "aria-label": file.name },
      h("div.head", {}, head),
      error && faultList({ faults: (error.faults ?? [{ detail: error.message }]).map(plain) }),
      warningList(warnings.map(plain)),
      choiceButtons(entry, onTell),
      offers,
      reading &&
        h(
          "details",
          { open, ontoggle },
          h("summary", {}, "How it is read"),
          h(
            "div.stack",
            {},
            (kind === "gtfs" ? feedReading : tableReading)(entry, onTell, draft.scenario),
          ),
        ),
    );
  }

  /** Takes a first step, if given, then reads the unread files until one is refused. */
  async function merge(prepare) {
    working.abort();
    working = new AbortController();
    const whileCurrent = working.signal;
    try {
      await prepare?.(whileCurrent);
      for (const entry of obstacle() ? [] : inOrder(unreadFiles())) {
        show(h("p.muted", {}, `Reading ${entry.file.name}…`));
        await read(entry, whileCurrent);
        if (entry.error) break;
      }
      show(obstacle() && h("p.fault", {}, obstacle()));
    } catch (error) {
      if (whileCurrent.aborted) return;
      show(faultList(error));
    }
    onLoad();
  }

  const source = (title, about, prepare) =>
    button([h("b", {}, title), h("span", {}, about)], () => merge(prepare), "example");
  const stored = networks
    .slice(0, MOST_NETWORK_BUTTONS)
    .map((network) =>
      source(network.name, describeCounts(network.counts), (whileCurrent) =>
        openNetwork(network, whileCurrent),
      ),
    );
  const examples = EXAMPLES.map(([title, about, name]) =>
    source(title, about, async (whileCurrent) =>
      begin(await get(`page/examples/${name}`, whileCurrent)),
    ),
  );
  const riverton = source(
    "Riverton's files",
    "A feed, a week of ridership and depots",
    async (whileCurrent) => {
      const fetched = async (name) =>
        new File([await getBlob(`page/examples/riverton/${name}`, whileCurrent)], name);
      addFiles(await Promise.all(RIVERTON.map(fetched)));
    },
  );
  const onDrop = (files) => {
    addFiles(files);
    merge();
  };

  show();
  return card(
    "Network and demand",
    networks.length > stored.length && h("a", { href: "#/networks" }, "All networks"),
    stored.length > 0 &&
      h("div.stored", { role: "group", "aria-label": "Stored networks" }, stored),
    h("div.sources", {}, examples, riverton, dropZone(onDrop, signal)),
    status,
    faultPlace(
      "/network",
      "/agency",
      "/stations",
      "/lines",
      "/demand",
      "/travel/km",
      "/travel/minutes",
    ),
  );
}

function contents({ scenario, network }) {
  if (!scenario) return null;
  const counts = Object.fromEntries(
    ["stations", "lines", "depots", "demand"].map((key) => [
      key,
      scenario[key] ? listOf(scenario[key]).length : (network?.counts[key] ?? 0),
    ]),
  );
  return h(
    "p.muted",
    {},
    network && h("b.good", {}, `✓ Network ${network.name} · `),
    describeCounts(counts),
  );
}

/** A file may land anywhere on the page: a near miss would make the browser leave for the file. */
function dropZone(add, signal) {
  const onchange = ({ target }) => {
    add(target.files);
    target.value = "";
  };
  const zone = h(
    "label.drop",
    {},
    h("input.unseen", { type: "file", multiple: true, onchange }),
    h("b", {}, "Drop files here, or choose them"),
    h(
      "span",
      {},
      "A GTFS feed; demand, depots, stations, km or minutes as CSV or xlsx; a scenario as JSON",
    ),
  );
  for (const type of ["dragover", "dragleave", "drop"]) {
    const react = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") add(event.dataTransfer.files);
    };
    document.addEventListener(type, react, { signal });
  }
  return zone;
}
