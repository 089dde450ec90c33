"""A depots file to the scenario's `depots`."""

from collections.abc import Mapping
from typing import Any

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.cells.numbers import Quantity
from service.spreadsheets.cells.places import Entry, entries
from service.spreadsheets.registers.register import POSITION, RegisterFile, inherit, read_register
from service.spreadsheets.upload import Report, Upload, quoted
from solver.notices import listing

_VEHICLE = (
    Quantity("capacity", least=1, whole=True),
    Quantity("load_factor", small=True),
    Quantity("cost_per_hour"),
    Quantity("cost_per_dispatch"),
)
_FLEET = (Quantity("buses", most=limits.BUSES, whole=True), Quantity("ready_minute", small=True))
_FILE = RegisterFile("depots", words.DEPOTS, (*POSITION, *_FLEET, *_VEHICLE), limits.DEPOTS)


def read_depots(upload: Upload, scenario: Mapping[str, Any], report: Report) -> dict[str, Any]:
    register = read_register(upload, _FILE, scenario, report)
    before = entries(scenario, "depots")
    read: dict[str, Entry] = {}
    first_rows: dict[str, int] = {}
    for row, entry in register.rows:
        if (first := first_rows.setdefault(entry["id"], row)) != row:
            cause = f"the depot {quoted(entry['id'])} is already in row {first}."
            report.fault("repeated_entry", cause, row)
        if vehicle := {q.name: entry.pop(q.name) for q in _VEHICLE if q.name in entry}:
            earlier = before.get(entry["id"], {}).get("bus")
            entry["bus"] = (earlier if isinstance(earlier, dict) else {}) | vehicle
        read[entry["id"]] = entry
    report.raise_faults()

    depots = inherit(read, before, register.fields, report)
    if uncounted := [depot for depot in depots if depot.get("buses") is None]:
        names = listing(depot["id"] for depot in uncounted)
        cause = f"these depots have no bus count, so no buses until you give one: {names}."
        report.warn("no_bus_count", cause)
    for depot in uncounted:
        depot["buses"] = 0
    counts = (depot["buses"] for depot in depots)
    report.account.total = sum(count for count in counts if isinstance(count, int))
    return {"depots": depots}
