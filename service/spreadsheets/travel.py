"""A file of distances or times to the scenario's `travel.km` or `travel.minutes`."""

from collections.abc import Mapping
from typing import Any

from service.spreadsheets import words
from service.spreadsheets.numbers import Quantity
from service.spreadsheets.pairs import PairFile, read_pairs
from service.spreadsheets.places import Places, entries
from service.spreadsheets.upload import Report, Upload

KM = PairFile("km", words.KM, Quantity("km", small=True))
MINUTES = PairFile("minutes", words.MINUTES, Quantity("minutes", small=True))


def read_travel(
    file: PairFile, upload: Upload, scenario: Mapping[str, Any], report: Report
) -> dict[str, Any]:
    known = [*entries(scenario, "stations").items(), *entries(scenario, "depots").items()]
    table: dict[str, dict[str, float]] = {}
    for pair in read_pairs(upload, file, Places("station or depot", known), report):
        if pair.origin == pair.destination:
            continue
        earlier = table.setdefault(pair.origin, {}).setdefault(pair.destination, pair.value)
        leg = f"{pair.origin} to {pair.destination}"
        if earlier != pair.value:
            cause = f"{leg} is {pair.value:g} here, but {earlier:g} in an earlier row."
            report.fault("repeated_entry", cause, pair.row)
        elif pair.value == 0:
            cause = f"{leg} is 0, so it takes no time. If it is unknown, leave the cell empty."
            report.warn("zero_travel", cause, pair.row)
    if not table:
        report.refuse("empty_file", "there is a header, but no values below it.")
    travel = scenario.get("travel")
    return {"travel": (travel if isinstance(travel, dict) else {}) | {file.kind: table}}
