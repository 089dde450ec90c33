"""Which columns of a list hold the origins and the destinations."""

from itertools import permutations
from typing import NoReturn

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.numbers import readings
from service.spreadsheets.cells.places import Places
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.sheet import sample
from service.spreadsheets.tables.table import Table, ask_which, claims, surest
from service.spreadsheets.upload import Choice, Report

NOUNS = {"from": "origin", "to": "destination"}
# Below every plain word for the field. An id is surer than a name.
_HINTED_RANK = 10


def choose_ends(table: Table, vocabulary: words.Vocabulary, places: Places, report: Report) -> None:
    plain = claims(table, vocabulary)
    taken = {column for ranked in plain.values() for _, column in ranked}
    for end in NOUNS:
        if end in report.reading.columns:
            continue
        hinted = [
            (_HINTED_RANK + (not headers.is_code(head)) + headers.is_name(head), column)
            for column in table.unused
            if column not in taken
            and headers.end_of(head := table.header.at(column)) == end
            and not headers.is_property(head)
        ]
        if ranked := _holding_places(table, plain.get(end, []) + sorted(hinted), places):
            table.columns[end] = _agreed(table, end, ranked, places, report)
    if missing := [end for end in NOUNS if end not in table.columns]:
        _ask(table, missing, places, report)


def place_columns(table: Table, places: Places) -> list[int]:
    """The unused columns that could hold places. Names come before numbers, which prove little."""
    found = [
        column
        for column in table.unused
        if table.mostly(column, places.matches)
        or not (places or table.mostly(column, lambda c: dates_in(c)[0] or readings(c)))
    ]
    named = [column for column in found if not table.mostly(column, readings)]
    return named if len(named) + len(table.columns.keys() & NOUNS) > 1 else found


def _holding_places(
    table: Table, ranked: list[tuple[int, int]], places: Places
) -> list[tuple[int, int]]:
    """Of "start" and "origin", one may be a time. Where none holds places, the faults will say."""
    timeless = [
        (rank, column)
        for rank, column in ranked
        if not table.mostly(column, lambda cell: (span := span_in(cell)) and not span.bare)
    ]
    known = [(rank, c) for rank, c in ranked if table.mostly(c, places.matches)]
    return known or timeless


def _agreed(
    table: Table, end: str, ranked: list[tuple[int, int]], places: Places, report: Report
) -> int:
    """The surest column, unless another names other places: an agency's ids may not be ours."""
    rank, best = ranked[0]
    if not table.mostly(best, places.matches):
        return surest(table, end, ranked, report)
    for other_rank, other in ranked[1:]:
        if other_rank > rank and table.mostly(other, readings):
            continue
        for row in sample(table.rows):
            ours, theirs = places.matches(row.at(best)), places.matches(row.at(other))
            if ours and theirs and set(ours).isdisjoint(theirs):
                ask_which(table, end, [best, other], report)
    return best


def _ask(table: Table, missing: list[str], places: Places, report: Report) -> NoReturn:
    choices: list[Choice] = []
    for columns in permutations(place_columns(table, places)[:3], len(missing)):
        chosen = dict(zip(missing, columns, strict=True))
        name = " ".join(f"{end} {table.called(column)}" for end, column in chosen.items())
        choices.append(
            (f"Read trips {name}", {"columns": {e: table.names[c] for e, c in chosen.items()}})
        )
    if not places and len(missing) > 1 and not report.reading.rows_are:
        choices.append(("Read it as a matrix", {"rows_are": "origins"}))
    wanted = " or ".join(f"'{NOUNS[end]}'" for end in missing)
    cause = f"no column is headed {wanted}. The columns are {table.listed(table.filled)}."
    report.ask("missing_column", cause, choices, table.header_row)
