"""A grid of tidy cells, whichever format it was saved in."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from service.spreadsheets.upload import Report

# Only a workbook has real numbers; in a text file everything is text. An empty cell is "".
Cell = str | float
# The last row number of each merged cell, by its first row number and its column.
Merged = dict[tuple[int, int], int]

MOST_ROWS = 1_048_576
MOST_COLUMNS = 6_000
MOST_CELLS = 3_000_000
HEADER_DEPTH = 50

# Joiners stay: some scripts and emoji need them.
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_WHOLE_WITH_POINT = re.compile(r"\d+\.0")


class Row(NamedTuple):
    """`number` counts from 1, empty rows included, as a spreadsheet program shows it."""

    number: int
    cells: list[Cell]

    def at(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. A workbook's sheet has a title; a text file, a separator."""

    rows: list[Row]
    title: str | None = None
    separator: str | None = None
    merged: Merged = field(default_factory=dict)


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def label(cell: Cell) -> str:
    """A cell as an id or a name. Exports write the id 12 as 12.0."""
    text = str(cell)
    return text[:-2] if text.endswith(".0") and _WHOLE_WITH_POINT.fullmatch(text) else text


def sample(rows: list[Row], most: int = 500) -> list[Row]:
    """The first rows, and as many more from all over the table."""
    return rows[:most] + rows[most :: max(1, len(rows) // most)]


def column_name(column: int) -> str:
    """A, B, … as a spreadsheet program shows them."""
    more, last = divmod(column, 26)
    return (column_name(more - 1) if more else "") + chr(ord("A") + last)


class RowReader:
    """Numbers the rows of one file's sheets, and holds the file to the limits."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._cell_count = 0

    def rows(self, grid: Iterable[list[Cell]]) -> list[Row]:
        rows = []
        for number, cells in enumerate(grid, start=1):
            self._cell_count += len(cells) or 1
            if number > MOST_ROWS or self._cell_count > MOST_CELLS:
                cause = f"a file may span at most {MOST_ROWS:,} rows and {MOST_CELLS:,} cells."
                self._report.refuse("too_many_rows", cause, number)
            if len(cells) > MOST_COLUMNS and set(cells[MOST_COLUMNS:]) != {""}:
                cause = f"a table may have at most {MOST_COLUMNS:,} columns."
                self._report.refuse("too_many_columns", cause, number)
            if cells.count("") < len(cells):
                rows.append(Row(number, cells[:MOST_COLUMNS]))
        return rows
