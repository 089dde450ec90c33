// Wall-clock times with their offset: in an agency's time zone, or else in this device's.

const MINUTE = 60_000;

/** "+05:30" */
function offsetAt(instant, zone) {
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    return /[+-]\d\d:\d\d/.exec(format.format(instant))?.[0] ?? "+00:00";
  } catch (error) {
    // The service says what is wrong with the zone.
    if (zone === undefined) throw error;
    return offsetAt(instant);
  }
}

const eastOf = (offset) => -Date.parse(`1970-01-01T00:00${offset}`);

/** From "2027-03-02T08:00". The first guess may fall on the other side of a change of clocks. */
export function withOffset(wallClock, zone) {
  const asUtc = Date.parse(`${wallClock}Z`);
  if (Number.isNaN(asUtc)) return wallClock;
  const guess = asUtc - eastOf(offsetAt(asUtc, zone));
  return `${wallClock}:00${offsetAt(guess, zone)}`;
}

export function nowIn(zone) {
  const instant = Math.floor(Date.now() / MINUTE) * MINUTE;
  const offset = offsetAt(instant, zone);
  return new Date(instant + eastOf(offset)).toISOString().slice(0, 19) + offset;
}
