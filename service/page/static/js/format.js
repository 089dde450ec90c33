// Figures and words as the page shows them.

const formats = [0, 1, 2].map(
  (digits) =>
    new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

export const number = (value, digits = 0) => formats[digits].format(value);
export const money = (value) => number(value, value < 100 && value % 1 ? 2 : 0);
export const minutes = (value) => `${number(value, 1)} min`;
/** A plan that carries nobody has no mean delay, though the service writes 0. */
export const delayOf = (plan) => (plan.served ? minutes(plan.delay_minutes) : "nobody carried");
export const count = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;
export const buses = (n) => count(n, "bus", "buses");
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
export const titleOf = (item) => item.name || "Untitled";

const ruler = document.createElement("canvas").getContext("2d");
const { fontFamily } = getComputedStyle(document.body);

/** In pixels, in whichever font this device has. By default, as the charts' small print. */
export function widthOf(text, style = "11.5px") {
  ruler.font = `${style} ${fontFamily}`;
  return ruler.measureText(text).width;
}

/** The width of the longest piece of these names that cannot be broken. */
export const longestWord = (names, style) =>
  largest(
    names.flatMap((name) => name.split(/[\s\u2e80-\uffff]/)).map((word) => widthOf(word, style)),
  );

export const dateTime = (iso) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** "Tue 2 Mar": the day that a time names in its own offset. */
export const dayOf = (iso) =>
  new Date(`${iso.slice(0, 10)}T12:00`).toLocaleDateString("en-GB", {
    weekday: "short",
    day: "numeric",
    month: "short",
  });

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

export const STRATEGIES = {
  routes: "Signed routes",
  flexible: "Flexible",
  all_stop: "All-stop shuttle",
  combined: "Shuttles and relays",
  single: "Two-stop shuttles",
};

export const ALGORITHMS = {
  hybrid: "Hybrid",
  nsga2_improved: "Improved NSGA-II",
  nsga2: "NSGA-II",
};

/** Minutes from the start as text: clock times at the scene when the scenario has a start. */
export function clockOf(startsAt) {
  const parts = /\d[T ](\d\d):?(\d\d)?:?(\d\d)?/i.exec(startsAt ?? "");
  if (!parts) {
    const tick = (minute) => number(minute);
    return {
      isLocal: false,
      start: 0,
      unit: "Minutes from the start",
      tick,
      at: (minute) => `min ${tick(minute)}`,
    };
  }
  const [hour, minute, second] = parts.slice(1).map((part) => Number(part ?? 0));
  const start = hour * 60 + minute + second / 60;
  const two = (value) => String(Math.floor(value)).padStart(2, "0");
  const at = (later) => {
    const ofDay = Math.round(start + later) % 1440;
    return `${two(ofDay / 60)}:${two(ofDay % 60)}`;
  };
  return { isLocal: true, start, unit: "Local time", tick: at, at };
}
