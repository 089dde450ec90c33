"""A file of distances or times to the scenario's `travel.km` or `travel.minutes`."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from service.spreadsheets import words
from service.spreadsheets.cells.numbers import Quantity, readings
from service.spreadsheets.cells.places import Places, entries
from service.spreadsheets.reading import FIRST_ROWS
from service.spreadsheets.tables.ends import choose_ends
from service.spreadsheets.tables.pairs import Pair, PairFile, listed_pairs, open_pairs
from service.spreadsheets.tables.repeats import ask_which_rows, find_repeats
from service.spreadsheets.tables.table import (
    Table,
    account_for_columns,
    claims,
    keep_data_rows,
    surest,
    unread,
    warn_of_unused,
)
from service.spreadsheets.upload import Report, Upload

KM = PairFile(words.KM, Quantity("km", small=True))
MINUTES = PairFile(words.MINUTES, Quantity("minutes", small=True))


def read_travel(
    file: PairFile, upload: Upload, scenario: Mapping[str, Any], report: Report
) -> dict[str, Any]:
    known = [*entries(scenario, "stations").items(), *entries(scenario, "depots").items()]
    places = Places("station or depot", known)
    found = open_pairs(upload, file, places, report)
    if isinstance(found, Table):
        pairs = _listed(found, file, places, report)
    else:
        pairs = (Pair(*cell, extras={}) for cell in found.values())
    table: dict[str, dict[str, float]] = {}
    for pair in pairs:
        if pair.origin == pair.destination:
            continue
        earlier = table.setdefault(pair.origin, {}).setdefault(pair.destination, pair.value)
        leg = f"{pair.origin} to {pair.destination}"
        if earlier != pair.value:
            if isinstance(found, Table) and (repeats := find_repeats(found)).telling:
                ask_which_rows(found, repeats, report, [], [])
            cause = f"{leg} is {pair.value:g} here, but {earlier:g} in an earlier row."
            report.fault("repeated_entry", cause, pair.row.number)
        elif pair.value == 0:
            cause = f"{leg} is 0, so it takes no time. If it is unknown, leave the cell empty."
            report.warn("zero_travel", cause, pair.row.number)
    report.raise_faults()
    if not table:
        report.refuse("empty_file", "there is a header, but no values below it.")
    legs = ({"from": a, "to": b, report.kind: table[a][b]} for a in table for b in table[a])
    report.account.preview = list(islice(legs, FIRST_ROWS))
    travel = scenario.get("travel")
    return {"travel": (travel if isinstance(travel, dict) else {}) | {report.kind: table}}


def _listed(table: Table, file: PairFile, places: Places, report: Report) -> Iterator[Pair]:
    name = file.value.name
    try:
        choose_ends(table, file.vocabulary, places, report)
        table.amounts = table.amounts or [_value_column(table, file, report)]
    finally:
        account_for_columns(table, name, report)
    keep_data_rows(table, set(table.filled).difference(table.amounts), report)
    warn_of_unused(table.header, unread(table, report), report)
    return listed_pairs(table, file, places, report)


def _value_column(table: Table, file: PairFile, report: Report) -> int:
    name = file.value.name
    if name not in report.reading.columns and (ranked := claims(table, file.vocabulary).get(name)):
        return surest(table, name, ranked, report)
    choices = [
        (f"Read {table.called(column)} as {name}", {"columns": {name: table.names[column]}})
        for column in table.unused
        if table.mostly(column, readings)
    ]
    cause = f"no column is headed '{name}'. The columns are {table.listed(table.filled)}."
    return report.ask("missing_column", cause, choices, table.header_row)
