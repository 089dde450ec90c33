"""Finds a matrix on its sheet: which row holds the destinations, and which column the origins."""

from itertools import takewhile

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.numbers import is_blank, readings
from service.spreadsheets.cells.places import Places
from service.spreadsheets.sheet import HEADER_DEPTH, Cell, Row, Sheet, label
from service.spreadsheets.tables.layout import fields_in, hints_at_both_ends


def find_matrix(sheet: Sheet, places: Places, *, is_told: bool = False) -> int | None:
    """The position of the row of destinations, above the first origin.

    `is_told`: the sender says that there is a matrix, so it need not prove to be one.
    """
    rows = sheet.rows[:HEADER_DEPTH]
    found, most = None, 0
    for at, row in enumerate(rows[:-1]):
        below = rows[at + 1 : at + 4]
        labels = origin_column(row, below, places)
        heads = [cell for cell in row.cells[first_value(row, labels, places) :] if cell != ""]
        if heads and places.matches(row.at(labels)):
            break  # With a place in its corner, this is already data.
        if fields_in(row, words.DEMAND) >= {"from", "to"}:
            continue
        if not places:
            if len(heads) > 1 and _heads_a_matrix(sheet, at, labels, is_told=is_told):
                return at
            continue
        known = sum(bool(places.matches(head)) for head in heads)
        has_origins = any(places.matches(later.at(labels)) for later in below)
        # With numeric ids, a figure in a title or in a row of totals may pass for a station.
        is_likelier = has_origins and known * 2 >= len(heads) > 0 and known >= most * 2
        if is_likelier and _holds_values(row, below, places):
            found, most = at, known
    return found


def _heads_a_matrix(sheet: Sheet, at: int, labels: int, *, is_told: bool) -> bool:
    """With no stations to tell by: its heads come again as labels, or its corner is no data."""
    header, below = sheet.rows[at], sheet.rows[at + 1 :]
    corner = header.at(labels)
    if readings(corner) or dates_in(corner)[0]:
        return False
    heads = {c: label(h) for c, h in enumerate(header.cells) if c > labels and h != ""}
    worded = {c for row in below[:20] for c in heads if _is_word(row.at(c)) and len(row.filled) > 2}
    names = {label(row.at(labels)) for row in below}
    again = [c for c, head in heads.items() if head in names and c not in worded]
    if again and (corner == "" or len(again) * 2 >= len(heads)) and corner not in heads.values():
        return label(corner) not in names or corner == ""
    if worded or hints_at_both_ends(header, Places("place", ())):
        return False
    is_caption = (
        headers.names_a_station(corner)
        or fields_in(header, words.KM)
        or "/" in str(corner)
        or "\\" in str(corner)
    )
    return bool(is_told or corner == "" or is_caption or headers.end_of(corner))


def _holds_values(header: Row, below: list[Row], places: Places) -> bool:
    """Under a list's first row, the columns that start with a station go on with stations."""
    columns = [c for c, head in enumerate(header.cells) if _is_name(head, places)]
    rows = [row for row in below if any(readings(cell) for cell in row.filled)]
    return not any(_is_name(row.at(column), places) for row in rows for column in columns)


def _is_word(cell: Cell) -> bool:
    """People cross out the diagonal."""
    return not (is_blank(cell) or readings(cell) or cell in ("x", "X", "×"))


def origin_column(header: Row, rows: list[Row], places: Places) -> int:
    """The first column, unless another names other places: row numbers may pass for ids."""
    first = min(next(c for c, cell in enumerate(row.cells) if cell != "") for row in rows)
    if not places:
        heads = set(header.filled)
        bare = takewhile(lambda column: header.at(column) == "", range(len(header.cells)))
        return next((c for c in bare if all(row.at(c) in heads for row in rows[:2])), first)
    named = (
        column
        for row in rows[:3]
        for column, cell in enumerate(row.cells)
        if _is_name(cell, places) and not places.matches(header.at(column))
    )
    other = next(named, first)
    agree = all(
        set(found).intersection(places.matches(row.at(first)))
        for row in rows
        if (found := places.matches(row.at(other)))
    )
    return first if agree else other


def first_value(header: Row, labels: int, places: Places) -> int:
    """The column where the values begin: after the origins, unless those come last."""
    return 0 if any(_is_name(cell, places) for cell in header.cells[:labels]) else labels + 1


def _is_name(cell: Cell, places: Places) -> bool:
    return isinstance(cell, str) and not readings(cell) and bool(places.matches(cell))
