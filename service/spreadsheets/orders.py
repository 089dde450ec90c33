"""A plan's orders as CSV that opens correctly in a spreadsheet program."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from solver.scenario import stations_of

Json = Mapping[str, Any]
Row = dict[str, Any]

COLUMNS = (
    *("bus", "depot", "run", "station", "station_name"),
    *("arrive_minute", "depart_minute", "arrive_time", "depart_time"),
    *("board", "alight", "load"),
)
STREET_COLUMNS = ("route", "hold_until_minute", "hold_until_time")
# East Asian versions of Excel also start a formula with the full-width signs.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")
# Depot 1's bus 1-1 would open as the first of January, and MAR-2 as the second of March.
_MONTH = "jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec"
_DATE = re.compile(rf"(?:\d\d?|(?:19|[2-9]\d)\d\d|{_MONTH})(?:[-/]\d{{1,4}}){{1,2}}", re.IGNORECASE)


def orders_csv(
    plan: Json, scenario: Json, changed: bool = False, with_routes: bool = False
) -> bytes:
    """One row for each bus and stop. `load` is who is on board as the bus leaves.

    With `changed`, only the buses that a re-plan gives new orders, from its `now_minute` on.
    """
    names = {station["id"]: station.get("name") or "" for station in scenario["stations"]}
    buses = changed_buses(plan, scenario) if changed else plan["buses"]
    now = scenario["underway"].get("now_minute", 0) if changed else 0
    with_routes = with_routes or _is_for_the_street(plan, scenario)
    columns = [*COLUMNS, *(STREET_COLUMNS if with_routes else ())]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns + ["note"] * changed, extrasaction="ignore")
    writer.writeheader()
    for bus in buses:
        rows = [row for row in _stops(bus, names) if row["depart_minute"] >= now]
        writer.writerows(_with_note(bus, rows, now) if changed else rows)
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig", "replace")


def changed_buses(plan: Json, scenario: Json) -> list[Json]:
    """The buses to call, with how many `fixed_runs` stay. One kept at its depot has no runs."""
    standing = {bus.get("id"): bus for bus in scenario["underway"].get("buses", ())}
    planned = {bus["id"]: bus for bus in plan["buses"]}
    kept_in = {i: bus | {"runs": []} for i, bus in standing.items() if i not in planned}
    return [
        {**bus, "fixed_runs": was.get("fixed_runs", 0)}
        for bus_id, bus in (planned | kept_in).items()
        if not (was := standing.get(bus_id, {"runs": []})).get("out_of_service")
        and list(map(stations_of, bus["runs"])) != list(map(stations_of, was["runs"]))
    ]


def _is_for_the_street(plan: Json, scenario: Json) -> bool:
    """Other plans keep to the twelve columns that programs may count on."""
    return (
        scenario.get("options", {}).get("strategy") == "routes"
        or "underway" in scenario
        or any("hold_until_minute" in run for bus in plan["buses"] for run in bus["runs"])
    )


def _stops(bus: Json, names: Mapping[str, str]) -> Iterator[Row]:
    for number, run in enumerate(bus["runs"], start=1):
        riding: Counter[str] = Counter()
        hold = {key: run[key] for key in ("hold_until_minute", "hold_until_time") if key in run}
        for stop in run["stops"]:
            station = stop["station"]
            alight = riding.pop(station, 0)
            riding.update(stop["board"])
            yield {
                **stop,
                **hold,
                **_bus(bus),
                "run": number,
                "route": _as_text(run.get("route") or ""),
                "station": _as_text(station),
                "station_name": _as_text(names.get(station, "")),
                "board": sum(stop["board"].values()),
                "alight": alight,
                "load": riding.total(),
            }
            hold = {}


def _with_note(bus: Json, rows: list[Row], now: float) -> list[Row]:
    """A bus that loses all its further runs has no stop that would say so."""
    if len(bus["runs"]) > bus["fixed_runs"]:
        return rows
    times = {"run": len(bus["runs"]), "arrive_minute": now, "depart_minute": now}
    *earlier, last = rows or [_bus(bus) | times | {"board": 0, "alight": 0, "load": 0}]
    return [*earlier, last | {"note": "No further run" if bus["runs"] else "Stay at the depot"}]


def _bus(bus: Json) -> Row:
    return {"bus": _as_text(bus["id"]), "depot": _as_text(bus["depot"])}


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet program from taking a name for a formula or a date."""
    is_risky = name.lstrip().startswith(_FORMULA_SIGNS) or name.startswith(("\t", "\r"))
    return f"'{name}" if is_risky or _DATE.fullmatch(name) else name
