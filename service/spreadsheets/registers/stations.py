"""A stations file to the scenario's `stations` and, from `line` and `order`, its `lines`."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.cells.numbers import Quantity
from service.spreadsheets.cells.places import Entry, entries
from service.spreadsheets.registers.identity import Rows, tell_namesakes_apart, without_platforms
from service.spreadsheets.registers.register import POSITION, RegisterFile, inherit, read_register
from service.spreadsheets.registers.running_order import running_order
from service.spreadsheets.upload import Report, Upload, quoted

_FILE = RegisterFile(
    "stations", words.STATIONS, (*POSITION, Quantity("order", -math.inf)), limits.STATIONS
)
_OWN_FIELDS = ("id", "name", "lat", "lon", "gtfs_stops")
_YES = frozenset(("yes", "y", "true", "1", "x", "是", "예", "ja"))
_NO = frozenset(("no", "n", "false", "0", "-", "否", "아니오", "nein", ""))


def read_stations(upload: Upload, scenario: Mapping[str, Any], report: Report) -> dict[str, Any]:
    register = read_register(upload, _FILE, scenario, report)
    before = entries(scenario, "stations")
    tell_namesakes_apart(register, before, report)
    listed = without_platforms(register.rows, report)
    stations = _stations(listed, report)
    by_line: dict[str, Rows] = {}
    for row, entry in listed:
        if "line" in entry:
            by_line.setdefault(entry["line"], []).append((row, entry))
    if by_line:
        _warn_of_gaps(listed, report)
    if not by_line and (idle := [f for f in ("order", "turnback") if f in register.fields]):
        report.warn("unknown_columns", f"without a line, '{idle[0]}' is not used.")

    lines = entries(scenario, "lines")
    is_numbered = "order" in register.fields
    read = {name: _line(name, rows, is_numbered, report) for name, rows in by_line.items()}
    report.raise_faults()
    if not stations:
        report.refuse("empty_file", "it lists entrances, but no stations.")
    merged = {"stations": inherit(stations, before, register.fields, report)}
    placed = {station["id"]: station for station in merged["stations"]}
    for name, line in read.items():
        known = lines.get(name, {})
        line["stations"] = running_order(line, placed, known, report, is_numbered=is_numbered)
    report.account.total = len(stations)
    if read:
        own = ["turnbacks"] if "turnback" in register.fields else []
        merged["lines"] = inherit(read, lines, own, report)
    return merged


def _stations(rows: Rows, report: Report) -> dict[str, Entry]:
    """An interchange has a row for each of its lines."""
    stations: dict[str, Entry] = {}
    first_rows: dict[str, int] = {}
    for row, entry in rows:
        own = {field: entry[field] for field in _OWN_FIELDS if field in entry}
        station = stations[own["id"]] = own | stations.get(own["id"], {})
        first = first_rows.setdefault(own["id"], row)
        if own.get("name", station.get("name")) != station.get("name"):
            cause = (
                f"the id {quoted(own['id'])} belongs to {quoted(station['name'])} in row {first}."
            )
            report.fault("repeated_entry", cause, row)
        elif any(station[field] != value for field, value in own.items()):
            cause = f"{quoted(own['id'])} has another position in row {first}, which is kept."
            report.warn("position_differs", cause, row)
    return stations


def _warn_of_gaps(rows: Rows, report: Report) -> None:
    """Stations on no line are usual at the end of a list. Among the others, one may be a slip."""
    last = max(row for row, entry in rows if "line" in entry)
    for row, entry in rows:
        if "line" not in entry and "gtfs_stops" not in entry and (row < last or "order" in entry):
            cause = f"the line is empty, so {quoted(entry['id'])} was put on none."
            report.warn("no_line", cause, row)


def _line(line_id: str, rows: Rows, is_numbered: bool, report: Report) -> Entry:
    line = f"line {quoted(line_id)}"
    if is_numbered:
        rows = _in_order(line, rows, report)
    stations = [entry["id"] for _, entry in rows]
    is_ring = len(stations) > 3 and stations[0] == stations[-1]
    seen = set()
    for row, entry in rows[:-1] if is_ring else rows:
        if entry["id"] in seen:
            cause = f"{quoted(entry['id'])} is on {line} twice. Only a ring ends where it starts."
            report.fault("repeated_entry", cause, row)
        seen.add(entry["id"])
    if len(rows) == 1:
        cause = f"{line} has only this station. Give an interchange one row for each line."
        report.fault("short_line", cause, rows[0][0])
    turnbacks = [entry["id"] for row, entry in rows if _is_turnback(entry, row, report)]
    listed = {"turnbacks": list(dict.fromkeys(turnbacks))} if turnbacks else {}
    return {"id": line_id, "stations": stations} | listed


def _in_order(line: str, rows: Rows, report: Report) -> Rows:
    if unnumbered := [row for row, entry in rows if "order" not in entry]:
        report.fault("empty_cell", f"the station is on {line}, but has no order.", unnumbered[0])
        return rows
    rows = sorted(rows, key=lambda numbered: numbered[1]["order"])
    for (earlier, before), (row, entry) in pairwise(rows):
        if before["order"] == entry["order"]:
            cause = f"order {entry['order']:g} on {line} is also given in row {earlier}."
            report.fault("repeated_entry", cause, row)
    return rows


def _is_turnback(entry: Entry, row: int, report: Report) -> bool:
    answer = words.folded(entry.get("turnback", ""))
    if answer not in _YES | _NO:
        report.fault("not_yes_or_no", f"turnback is {quoted(answer)}. Write yes or no.", row)
    return answer in _YES
