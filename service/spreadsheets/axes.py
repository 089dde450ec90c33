"""Finds a matrix on its sheet: which row holds the destinations, and which column the origins."""

import re

from service.spreadsheets import words
from service.spreadsheets.numbers import readings
from service.spreadsheets.places import Places
from service.spreadsheets.sheet import HEADER_DEPTH, Cell, Row, Sheet
from service.spreadsheets.table import fields_in
from service.spreadsheets.upload import Report, quoted

_REMEDY = "They must be origins: transpose the matrix."


def find_matrix(sheet: Sheet, places: Places) -> int | None:
    """The position of the row of destinations, above the first origin."""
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
            if len(heads) > 1 and not readings(row.at(labels)):
                return at
            continue
        known = sum(bool(places.matches(head)) for head in heads)
        has_origins = any(places.matches(later.at(labels)) for later in below)
        # With numeric ids, a figure in a title or in a row of totals may pass for a station.
        if has_origins and known * 2 >= len(heads) > 0 and known >= most * 2:
            found, most = at, known
    return found


def origin_column(header: Row, rows: list[Row], places: Places) -> int:
    """The first column, unless another names other places: row numbers may pass for ids."""
    first = min(next(c for c, cell in enumerate(row.cells) if cell != "") for row in rows)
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


def check_direction(sheet: Sheet, at: int, labels: int, report: Report) -> None:
    """Refuses a matrix whose captions say that its rows are destinations."""
    header = sheet.rows[at]
    corner = header.at(labels)
    halves = [_end(half) for half in re.split(r"[\\/＼／]", str(corner))]
    above = sheet.rows[at - 1].cells[labels + 1 :] if at else []
    below = sheet.rows[at + 1]
    beside = [cell for row in sheet.rows[at + 1 :] for cell in row.cells[:labels][-1:]]
    if len(below.filled) == 1:
        beside.append(below.at(labels))

    telling = [cell for cell in beside if _end(cell) == "to"]
    if halves == ["to", "from"]:
        telling.append(corner)
    over_columns = set(map(_end, above))
    if halves != ["from"] and "to" not in over_columns:
        telling += [cell for cell in above if _end(cell) == "from"]
    if telling:
        cause = f"the caption {quoted(telling[0])} says that the rows are destinations. {_REMEDY}"
        report.refuse("matrix_turned", cause, header.number)
    if halves == ["to"] and "from" not in map(_end, beside):
        cause = f"the corner says {quoted(corner)}, but the rows were read as origins."
        report.warn("matrix_turned", f"{cause} If they are not, transpose it.", header.number)


def _is_name(cell: Cell, places: Places) -> bool:
    return isinstance(cell, str) and not readings(cell) and bool(places.matches(cell))


def _end(cell: Cell) -> str | None:
    """The field that the cell is a word for. A single letter is likelier an id."""
    found = len(str(cell)) > 1 and words.match(str(cell), words.DEMAND)
    return found[1] if found else None
