"""Whether a matrix's rows are its origins, by the captions in its corner, above and beside it."""

import re
from collections.abc import Iterator

from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.places import Places
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.sheet import Cell, Row, Sheet
from service.spreadsheets.upload import Choice, Report, quoted

# A caption, and the end of the trip that it puts in the rows.
Evidence = Iterator[tuple[Cell, str]]

_OTHER = {"from": "to", "to": "from"}
_ACROSS = re.compile(r"[→⇒►▶>]|\b(?:columns?|cols?|across|top)\b|列", re.IGNORECASE)
_DOWN = re.compile(r"[↓⇓▼]|\b(?:rows?|down|left)\b|行", re.IGNORECASE)
_CLAUSES = re.compile(r"[\\/＼／|;,.]| and | by | vs | x ", re.IGNORECASE)
_STROKE = re.compile(r"[\\/＼／|]")
_BARE = (("from",), ("to",), ("start",), ("end",))
CHOICES: list[Choice] = [
    ("The rows are origins", {"rows_are": "origins"}),
    ("The rows are destinations", {"rows_are": "destinations"}),
]


def rows_are(sheet: Sheet, at: int, labels: int, places: Places, report: Report) -> str:
    if report.reading.rows_are:
        return report.reading.rows_are
    header = sheet.rows[at]
    said = {end: caption for caption, end in _evidence(sheet, at, labels, places)}
    if len(said) > 1:
        cause = f"{quoted(said['from'])} makes the rows origins, {quoted(said['to'])} destinations."
        report.ask("matrix_turned", cause, CHOICES, header.number)
    if not said and _leans_to_destinations(corner := header.at(labels)):
        cause = f"the corner says {quoted(corner)}, which may mean the rows or the columns."
        report.ask("matrix_turned", cause, CHOICES, header.number)
    if "to" not in said:
        return "origins"
    cause = f"{quoted(said['to'])} says that the rows are destinations, so the matrix was turned."
    report.warn("matrix_turned", cause, header.number, [("If they are origins", CHOICES[0][1])])
    return "destinations"


def _evidence(sheet: Sheet, at: int, labels: int, places: Places) -> Evidence:
    def captions(cells: list[Cell]) -> list[Cell]:
        return [cell for cell in cells if _end(cell) and not places.matches(cell)]

    header, below = sheet.rows[at], sheet.rows[at + 1 :]
    # A pivot table names its columns in the corner, and its rows in a row of their own.
    beside = captions([below[0].at(labels)] if len(below[0].filled) == 1 else [])
    beside += captions([row.at(labels - 1) for row in below] if labels else [])
    yield from ((cell, str(_end(cell))) for cell in beside)
    notes = [row for row in below[-3:] if len(row.filled) == 1]
    for row in (*sheet.rows[:at], *notes):
        yield from (found for cell in row.filled for found in _pointing(cell))
    across = list(_above(sheet.rows[at - 1], labels, places)) if at else []
    yield from across
    for corner in header.cells[: labels + 1]:
        yield from _corner(corner, is_alone=not beside and not across)
    if not beside and not across:
        yield from _margins(header, below, labels, places)


def _above(row: Row, labels: int, places: Places) -> Evidence:
    """A caption over the values names the columns. One at the left may be a title."""
    over = [c for c in row.cells[labels + 1 :] if _end(c) and not places.matches(c)]
    left = row.at(labels)
    if over and (end := _end(left)) and end != _end(over[0]):
        yield left, end
    # As in "From, 07:00, to, 09:00", the same words may head a period.
    is_period = any(span_in(cell) or dates_in(cell)[0] for cell in row.filled)
    if len(set(map(_end, over))) == 1 and not (is_period and headers.tokens(over[0]) in _BARE):
        yield over[0], _OTHER[str(_end(over[0]))]


def _corner(corner: Cell, *, is_alone: bool) -> Evidence:
    if pointing := list(_pointing(corner)):
        yield from pointing
        return
    halves = [headers.end_of(half) for half in _STROKE.split(str(corner))]
    if halves in (["from", "to"], ["to", "from"]):
        yield corner, str(halves[0])
    elif is_alone and headers.tokens(corner) != ("to",) and (end := _end_in_corner(corner)):
        yield corner, end


def _end_in_corner(corner: Cell) -> str | None:
    """A corner may say more, as "Exit station, two-letter code" does, if it starts with the end."""
    start = " ".join(headers.tokens(corner)[:2])
    is_led = headers.names_a_station(start) and _end(start) == headers.end_of(corner)
    return _end(start if is_led and headers.end_of(start.split()[0]) else corner)


def _leans_to_destinations(corner: Cell) -> bool:
    """As "Trips to" and "Destination by origin" do, and "Station to station" does not."""
    found = headers.tokens(corner)
    ends = (headers.end_of(w) for w in found if w != "to" or w in (found[0], found[-1]))
    return len(str(corner)) > 1 and next(filter(None, ends), None) == "to"


def _pointing(cell: Cell) -> Evidence:
    """As in "Entry →", "to ↓" or "Rows: destination; columns: origin"."""
    text = str(cell)[:300]
    if _DOWN.match(text) or _ACROSS.match(text):
        text = re.sub(r"(?i)(?=\b(?:rows?|columns?)\b|[→↓])", ";", text)
    elif _DOWN.search(text) and _ACROSS.search(text):
        text = re.sub(r"(?<=[→↓>)])", ";", text)
    for clause in _CLAUSES.split(text):
        end, down = headers.end_of(clause), _DOWN.search(clause)
        if end and bool(down) != bool(_ACROSS.search(clause)):
            yield cell, end if down else _OTHER[end]


def _margins(header: Row, below: list[Row], labels: int, places: Places) -> Evidence:
    """A column of totals headed "Exits" adds up each row's exits."""
    last = header.filled[-1]
    if is_margin(last, places) and len(header.cells) > labels + 2:
        yield last, str(headers.end_of(last))
    if is_margin(last := below[-1].at(labels), places) and len(below[-1].filled) > 1:
        yield last, _OTHER[str(headers.end_of(last))]


def is_margin(cell: Cell, places: Places) -> bool:
    """Totals that are named for what they add up, as "Entries" and "Total alightings" are."""
    found = headers.tokens(cell)
    is_counted = bool(found) and all(map(headers.is_count, found))
    return is_counted and headers.end_of(cell) is not None and not places.matches(cell)


def _end(cell: Cell) -> str | None:
    """A single letter is likelier an id."""
    return headers.end_of(cell) if len(str(cell)) > 1 and headers.is_caption(cell) else None
