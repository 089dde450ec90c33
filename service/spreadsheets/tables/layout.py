"""Finds a list on its sheet: the row that heads it, or that it has none."""

from collections import Counter
from collections.abc import Collection, Iterable

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.numbers import readings
from service.spreadsheets.cells.places import Places
from service.spreadsheets.reading import Reading
from service.spreadsheets.sheet import HEADER_DEPTH, Cell, Row, Sheet
from service.spreadsheets.tables.table import comparable


def fields_in(row: Row, vocabulary: words.Vocabulary) -> set[str]:
    found = (words.match(cell, vocabulary) for cell in set(row.filled) if isinstance(cell, str))
    return {match[1] for match in found if match}


def find_header(
    sheet: Sheet, vocabulary: words.Vocabulary, needs: Iterable[Collection[str]]
) -> int | None:
    """The position of the row that names the most fields, with one from each group of `needs`."""
    named = [fields_in(row, vocabulary) for row in sheet.rows[:HEADER_DEPTH]]
    groups = list(needs)
    fit = [i for i, fields in enumerate(named) if all(fields.intersection(g) for g in groups)]
    return max(fit, key=lambda i: len(named[i]), default=None)


def told_header(sheet: Sheet, reading: Reading) -> int | None:
    """The position of the row that has the most of the headers that the reading names."""
    names = [name for names in reading.columns.values() for name in names]
    told = {comparable(name) for name in names if isinstance(name, str) and not name.isdigit()}
    hits = [
        (len(told.intersection(map(comparable, row.filled))), len(row.filled) > 1)
        for row in sheet.rows[: HEADER_DEPTH if told else 0]
    ]
    return hits.index(max(hits)) if hits and max(hits)[0] else None


def hinted_header(sheet: Sheet, places: Places) -> int | None:
    """The position of the widest row that hints at an origin and at a destination."""
    rows = sheet.rows[:HEADER_DEPTH]
    fit = [at for at, row in enumerate(rows) if hints_at_both_ends(row, places)]
    return max(fit, key=lambda at: len(rows[at].filled), default=None)


def hints_at_both_ends(row: Row, places: Places) -> bool:
    ends = {headers.end_of(cell) for cell in row.filled if not places.matches(cell)}
    return ends >= {"from", "to"}


def first_full_row(sheet: Sheet) -> int:
    """The position of the first row that is about as wide as most. Titles are narrower."""
    widths = [len(row.filled) for row in sheet.rows[: 4 * HEADER_DEPTH]]
    usual = max(Counter(widths).most_common(), key=lambda counted: counted[::-1])[0]
    return next(at for at, width in enumerate(widths) if width >= usual - usual // 4)


def is_header(sheet: Sheet, at: int, vocabulary: words.Vocabulary, places: Places) -> bool:
    """Whether this row heads the ones below, and is not the first of them."""

    def is_value(cell: Cell) -> bool:
        return bool(readings(cell) or dates_in(cell)[0])

    row, below = sheet.rows[at], sheet.rows[at + 1 : at + 6]
    if any(places.matches(cell) and not is_value(cell) for cell in row.filled):
        return False
    if not any(map(is_value, row.filled)):
        # Without numbers to tell by, a row that comes again further down is data.
        return not any(
            cell != "" and cell == later.at(column)
            for later in below
            for column, cell in enumerate(row.cells)
        )
    # Hours and years may head columns. But a single letter or "West End" may be a station.
    return len(fields_in(row, vocabulary)) > 1 and all(len(str(c)) > 1 for c in row.filled[:2])
