"""A plan's orders as CSV that opens correctly in a spreadsheet program."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

COLUMNS = (
    *("bus", "depot", "run", "station", "station_name"),
    *("arrive_minute", "depart_minute", "arrive_time", "depart_time"),
    *("board", "alight", "load"),
)
# East Asian versions of Excel also start a formula with the full-width signs.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")
# Depot 1's bus 1-1 would open as the first of January, and MAR-2 as the second of March.
_MONTH = "jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec"
_DATE = re.compile(rf"(?:\d\d?|(?:19|[2-9]\d)\d\d|{_MONTH})(?:[-/]\d{{1,4}}){{1,2}}", re.IGNORECASE)


def orders_csv(plan: Mapping[str, Any], scenario: Mapping[str, Any]) -> bytes:
    """One row for each bus and stop. `load` is who is on board as the bus leaves."""
    names = {station["id"]: station.get("name") or "" for station in scenario["stations"]}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for bus in plan["buses"]:
        writer.writerows(_stops(bus, names))
    # Excel reads UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8-sig", "replace")


def _stops(bus: Mapping[str, Any], names: Mapping[str, str]) -> Iterator[tuple[object, ...]]:
    for number, run in enumerate(bus["runs"], start=1):
        riding: Counter[str] = Counter()
        for stop in run["stops"]:
            station = stop["station"]
            alight = riding.pop(station, 0)
            riding.update(stop["board"])
            yield (
                *(_as_text(bus["id"]), _as_text(bus["depot"]), number),
                *(_as_text(station), _as_text(names.get(station, ""))),
                *(stop["arrive_minute"], stop["depart_minute"]),
                *(stop.get("arrive_time", ""), stop.get("depart_time", "")),
                *(sum(stop["board"].values()), alight, riding.total()),
            )


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet program from taking a name for a formula or a date."""
    is_risky = name.lstrip().startswith(_FORMULA_SIGNS) or name.startswith(("\t", "\r"))
    return f"'{name}" if is_risky or _DATE.fullmatch(name) else name
