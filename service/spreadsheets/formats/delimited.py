"""CSV text, with any usual separator, to a sheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from service.spreadsheets.sheet import HEADER_DEPTH, Cell, RowReader, Sheet, tidy
from service.spreadsheets.upload import Report

SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[ \t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE = 100_000


def read_delimited(text: str, knows: Callable[[str], bool], report: Report) -> Sheet:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _fit(text, each, knows))
    return Sheet(RowReader(report).rows(_grid(text, separator, report)), separator=separator)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _fit(text: str, separator: str, knows: Callable[[str], bool]) -> tuple[int, int]:
    """The right separator sets free the most header words and names, then splits the most rows.

    Counting separators alone would mistake decimal commas for them.
    """
    records = list(_records(text[:_SAMPLE], separator))[:HEADER_DEPTH]
    words = {tidy(cell) for record in records for cell in record}
    known = sum(knows(word) for word in words if not word.isdigit())
    return known, sum(len(record) > 1 for record in records)


def _grid(text: str, separator: str, report: Report) -> Iterator[list[Cell]]:
    tidied = lru_cache(maxsize=20_000)(tidy)
    open_quote = "a quotation mark opens here and does not close, so it swallows the rows below."
    row = 0
    try:
        for row, record in enumerate(_records(text, separator), start=1):
            if "\n" in "".join(record) and any(_holds_a_row(cell, separator) for cell in record):
                report.refuse("unclosed_quote", open_quote, row)
            yield list(map(tidied, record))
    except csv.Error:
        report.refuse("unclosed_quote", f"a cell is far too long, or {open_quote}", row + 1)


def _holds_a_row(cell: str, separator: str) -> bool:
    """A name may have a line break, but hardly separators on both sides of it."""
    first, *rest = cell.split("\n", maxsplit=1)
    return any(
        after.count(separator) > 1 or (separator in first and (separator in after or not after))
        for after in rest
    )
