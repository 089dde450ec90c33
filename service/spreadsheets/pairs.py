"""A table of values between two places, laid out as rows or as a matrix."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from service.spreadsheets import words
from service.spreadsheets.axes import find_matrix
from service.spreadsheets.matrix import read_matrix
from service.spreadsheets.numbers import Quantity, is_blank, readings
from service.spreadsheets.places import Places
from service.spreadsheets.sheet import Cell, Row, Sheet
from service.spreadsheets.source import choose_sheet, open_upload
from service.spreadsheets.table import Table, find_header, read_table
from service.spreadsheets.totals import check_total
from service.spreadsheets.upload import Report, Upload, quoted

_SPLIT_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?")


class Pair(NamedTuple):
    row: int
    origin: str
    destination: str
    value: float
    extras: dict[str, float]


@dataclass(frozen=True)
class PairFile:
    """One kind of file. `adds_up`: its totals are sums, and can be checked."""

    kind: str
    vocabulary: words.Vocabulary
    value: Quantity
    extras: tuple[Quantity, ...] = ()
    adds_up: bool = False


def read_pairs(upload: Upload, file: PairFile, places: Places, report: Report) -> Iterator[Pair]:
    def header_of(sheet: Sheet) -> int | None:
        return find_header(sheet, file.vocabulary, [["from"], ["to"], [file.value.name]])

    def fits(sheet: Sheet) -> bool:
        return header_of(sheet) is not None or find_matrix(sheet, places) is not None

    source = open_upload(upload, file.vocabulary, places, report)
    sheet = choose_sheet(source, file.kind, fits, report)
    if not places:
        if source.doubt:
            cause = "the encoding is unclear until the scenario has stations. Give those first."
            report.refuse("ambiguous_encoding", cause)
        cause = "the scenario has no stations yet, so the file's labels were taken as ids."
        report.warn("stations_unchecked", cause)

    if (at := header_of(sheet)) is not None:
        _check_titles(sheet.rows[:at], file, report)
        table = read_table(sheet, at, file.vocabulary, report)
        if file.adds_up:
            _warn_of_split_thousands(table, file.value.name, report)
        yield from _rows(table, file, places, report)
    elif (at := find_matrix(sheet, places)) is not None:
        _check_titles(sheet.rows[: at + 1], file, report)
        cells = read_matrix(sheet, at, file.value, places, report, adds_up=file.adds_up)
        yield from (Pair(*cell, extras={}) for cell in cells)
    else:
        _refuse_layout(sheet, file, places, report)
    report.raise_faults()


def _rows(table: Table, file: PairFile, places: Places, report: Report) -> Iterator[Pair]:
    value_name = file.value.name
    extras = [extra for extra in file.extras if extra.name in table.columns]
    numbers = table.numbers([value_name, *(extra.name for extra in extras)], report)
    running = since_subtotal = 0.0
    for row in table.rows:
        ends = table.cell(row, "from"), table.cell(row, "to")
        cell = table.cell(row, value_name)
        if not (places.matches(ends[0]) and places.matches(ends[1])):
            if all(map(is_blank, ends)) or _says_total(ends, places):
                labelled = _says_total(row.filled, places)
                if file.adds_up or not labelled:
                    sums = (running, since_subtotal)
                    check_total(cell, sums, row.number, report, labelled=labelled)
                since_subtotal = 0
                continue
            if len(row.filled) == 1 and not places.matches(row.filled[0]):
                cause = f"{quoted(row.filled[0])} was taken for a note, and skipped."
                report.warn("row_skipped", cause, row.number)
                continue
            if "" in ends:
                missing = "origin" if ends[0] == "" else "destination"
                report.fault("empty_cell", f"the {missing} is empty. Fill it in.", row.number)
                continue
        origin, destination = (places.find(end, row.number, report) for end in ends)
        if is_blank(cell):
            if origin != destination:
                report.warn("row_skipped", f"{value_name} is empty, so it was skipped.", row.number)
            continue
        value = numbers.read(cell, file.value, row.number)
        given = {
            extra.name: number
            for extra in extras
            if not is_blank(typed := table.cell(row, extra.name))
            and (number := numbers.read(typed, extra, row.number)) is not None
        }
        running += value or 0
        since_subtotal += value or 0
        if origin is not None and destination is not None and value is not None:
            yield Pair(row.number, origin, destination, value, given)


def _says_total(cells: Iterable[Cell], places: Places) -> bool:
    return any(words.is_total(str(cell)) and not places.matches(cell) for cell in cells)


def _check_titles(rows: list[Row], file: PairFile, report: Report) -> None:
    for row in rows:
        title = " ".join(map(str, row.filled))
        if unit := words.other_unit_in_title(title, file.kind):
            cause = f"{quoted(title)} gives the unit {quoted(unit)}. Convert to {file.value.name}."
            report.refuse("wrong_unit", cause, row.number)


def _warn_of_split_thousands(table: Table, field: str, report: Report) -> None:
    """An unquoted 1,564 before an empty column of remarks leaves its row no longer than usual."""
    beside = table.columns[field] + 1
    if table.separator != "," or beside in table.columns.values():
        return
    rows = [row for row in table.rows if readings(row.at(beside))]
    joined = {row.number: f"{table.cell(row, field)},{row.at(beside)}" for row in rows}
    if joined and all(map(_SPLIT_THOUSANDS.fullmatch, joined.values())):
        number, text = next(iter(joined.items()))
        cause = f"{quoted(text)} was read as two cells. If it is one number, put it in quotes."
        report.warn("split_number", cause, number)


def _refuse_layout(sheet: Sheet, file: PairFile, places: Places, report: Report) -> None:
    name = file.value.name
    at = find_header(sheet, file.vocabulary, [["from"], ["to"]])
    if at is not None:
        found = ", ".join(quoted(cell) for cell in sheet.rows[at].filled[:12])
        cause = f"no column is headed '{name}'. The header has {found}."
        report.refuse("missing_column", cause, sheet.rows[at].number)
    first = next((row for row in sheet.rows if len(row.filled) > 1), sheet.rows[0])
    found = ", ".join(quoted(cell) for cell in first.filled[:6])
    is_data = any(readings(cell) for cell in first.filled[:6])
    report.refuse(
        "no_header",
        f"{found} {'looks like data, not' if is_data else 'is not'} a header. Head the columns "
        f"'origin', 'destination' and '{name}'; or give a matrix with an empty corner, and a "
        f"{places.noun} at the start of each row and at the top of each column.",
        first.number,
    )
