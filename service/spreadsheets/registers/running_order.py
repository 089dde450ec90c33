"""Holds the order of a line's stations against their positions, and against the scenario's."""

from service.spreadsheets.cells.places import Entry
from service.spreadsheets.registers.geometry import doubles_back, straightened
from service.spreadsheets.sheet import label
from service.spreadsheets.upload import Report, quoted
from solver.notices import listing

# How many times as long as a short path through its stations a line is. Real lines stay under
# the first, though they curve. A list that is sorted by name or by id is far over the second.
_WINDING = 1.2
_SCRAMBLED = 1.6


def running_order(
    line: Entry, stations: dict[str, Entry], before: Entry, report: Report, *, is_numbered: bool
) -> list[str]:
    """The line's stations. Rows without an order may be sorted by anything."""
    ids, name = line["stations"], f"line {quoted(line['id'])}"
    is_ring = ids[0] == ids[-1]
    places = [stations[station] for station in ids[: -1 if is_ring else None]]
    known = before.get("stations")
    known = [label(s) for s in known if isinstance(s, str | int)] if isinstance(known, list) else []
    common = set(known).intersection(ids)
    old, new = ([station for station in each if station in common] for each in (known, ids))
    differs = new not in (old, old[::-1]) and not (is_ring or known[0] == known[-1])
    path, winding = straightened(places)
    remedy = "check the column 'order'." if is_numbered else "give a column 'order'."

    if winding >= _SCRAMBLED and not is_numbered and not is_ring:
        ids = known if sorted(known) == sorted(ids) else _facing([ids[i] for i in path], old)
        cause = f"{name} zigzags in the order of its rows, so it was put in order"
        report.warn("line_zigzags", f"{cause}: {listing(ids, most=60)}. If that is wrong, {remedy}")
    elif winding >= _WINDING:
        cause = f"{name} zigzags: it is {winding:.1f} times as long as a path through its stations."
        report.warn(
            "line_zigzags", f"{cause} If that is wrong, {remedy} A branch is a line of its own."
        )
    elif (at := doubles_back(places)) is not None:
        cause = f"{name} zigzags: {quoted(ids[at])} and {quoted(ids[at + 1])} may be swapped."
        report.warn("line_zigzags", f"{cause} If that is wrong, {remedy}")
    elif differs and not is_numbered:
        cause = f"{name} takes the order of its rows, which is not the scenario's: {listing(ids)}."
        report.warn("line_reordered", f"{cause} If that is wrong, {remedy}")
    return list(ids)


def _facing(ids: list[str], known: list[str]) -> list[str]:
    """A path has no direction. It takes the scenario's, or starts with the lesser id."""
    is_backward = ids.index(known[0]) > ids.index(known[-1]) if len(known) > 1 else ids[0] > ids[-1]
    return ids[::-1] if is_backward else ids
