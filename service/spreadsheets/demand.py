"""A demand file to the scenario's `demand`."""

from collections.abc import Mapping
from typing import Any

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.numbers import Quantity
from service.spreadsheets.pairs import PairFile, read_pairs
from service.spreadsheets.places import Places, entries
from service.spreadsheets.upload import Report, Upload

_FILE = PairFile(
    "demand",
    words.DEMAND,
    Quantity("passengers"),
    extras=(Quantity("from_minute"), Quantity("until_minute")),
    adds_up=True,
)


def read_demand(upload: Upload, scenario: Mapping[str, Any], report: Report) -> dict[str, Any]:
    places = Places("station", entries(scenario, "stations").items())
    demand: list[dict[str, Any]] = []
    first_rows: dict[tuple[object, ...], int] = {}
    is_empty = True
    for pair in read_pairs(upload, _FILE, places, report):
        is_empty = False
        if pair.value > limits.PASSENGERS:
            cause = f"a scenario may have at most {limits.PASSENGERS:,} passengers."
            report.fault("out_of_range", cause, pair.row)
        if pair.extras.get("until_minute", float("inf")) < pair.extras.get("from_minute", 0):
            report.fault("out_of_range", "until_minute comes before from_minute.", pair.row)
        # A matrix is full of zeros that the same demand as rows would not list.
        if pair.value:
            trip = {"from": pair.origin, "to": pair.destination, "passengers": pair.value}
            demand.append(trip | pair.extras)
            key = (pair.origin, pair.destination, *pair.extras.items())
            if (first := first_rows.setdefault(key, pair.row)) != pair.row:
                leg = f"{pair.origin} to {pair.destination}"
                report.warn("repeated_pair", f"{leg} is also in row {first}. Both count.", pair.row)
        if len(demand) > limits.DEMAND_ROWS:
            cause = f"a scenario may have at most {limits.DEMAND_ROWS:,} demand rows."
            report.refuse("too_many_rows", cause, pair.row)
    if is_empty:
        report.refuse("empty_file", "there is a header, but no trips below it.")
    return {"demand": demand}
