"""A table of values between two places, laid out as a list or as a matrix."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.numbers import Numbers, Quantity, is_blank, readings
from service.spreadsheets.cells.places import Places
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.formats.source import choose_sheet, open_upload
from service.spreadsheets.reading import Reading
from service.spreadsheets.sheet import Cell, Row, Sheet
from service.spreadsheets.tables.axes import find_matrix
from service.spreadsheets.tables.ends import place_columns
from service.spreadsheets.tables.layout import (
    find_header,
    first_full_row,
    hinted_header,
    is_header,
    told_header,
)
from service.spreadsheets.tables.matrix import Matrix
from service.spreadsheets.tables.table import Table, open_table
from service.spreadsheets.tables.totals import check_total
from service.spreadsheets.upload import Choice, Report, Upload, quoted

_SPLIT_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(?:\.\d+)?")


class Pair(NamedTuple):
    """`column` is where a list has the value. Under `one_per_row` it has none."""

    row: Row
    origin: str
    destination: str
    value: float
    extras: dict[str, float]
    column: int | None = None


@dataclass(frozen=True)
class PairFile:
    """One kind of file. `adds_up`: its totals are sums, and can be checked."""

    vocabulary: words.Vocabulary
    value: Quantity
    extras: tuple[Quantity, ...] = ()
    adds_up: bool = False


def open_pairs(upload: Upload, file: PairFile, places: Places, report: Report) -> Table | Matrix:
    """The file's table. Of a list, only the columns that the sender names are chosen yet."""
    reading = report.reading
    source = open_upload(upload, file.vocabulary, places, report)
    sheet = choose_sheet(source, lambda s: _locate(s, file, places, reading) is not None, report)
    if not places:
        if source.doubt:
            cause = "the encoding is unclear until the scenario has stations. Give those first."
            report.refuse("ambiguous_encoding", cause)
        cause = "the scenario has no stations yet, so the file's labels were taken as ids."
        report.warn("stations_unchecked", cause)

    found = _locate(sheet, file, places, reading)
    at, is_matrix = found or (first_full_row(sheet), False)
    _check_titles(sheet.rows[: at + is_matrix], file, report)
    if is_matrix:
        return Matrix(sheet, at, file.value, places, report, adds_up=file.adds_up)
    headed = found is not None or is_header(sheet, at, file.vocabulary, places)
    table = open_table(sheet, at, report, headed=headed)
    if reading.rows_are == "destinations":
        cause = "rows_are is for a matrix, and this is a list. Name its columns 'from' and 'to'."
        report.refuse("not_a_matrix", cause, table.header_row)
    if not headed and not table.columns.keys() >= {"from", "to"}:
        _refuse_headerless(table, file, places, report)
    return table


def _locate(
    sheet: Sheet, file: PairFile, places: Places, reading: Reading
) -> tuple[int, bool] | None:
    """The position of the header, and whether it is a matrix's."""
    at = told_header(sheet, reading)
    if at is None:
        at = find_header(sheet, file.vocabulary, [["from"], ["to"], [file.value.name]])
    if at is None and not any(reading.columns.values()) and not reading.one_per_row:
        is_told = reading.rows_are is not None
        if (top := find_matrix(sheet, places, is_told=is_told)) is not None:
            return top, True
    if at is None:
        at = find_header(sheet, file.vocabulary, [["from"], ["to"]])
    if at is None and (at := hinted_header(sheet, places)) is not None:
        # Without stations to tell by, "Start Point, West End, 30" may be a trip.
        cells = sheet.rows[at].filled
        at = None if len(cells) < 6 and not places and any(map(readings, cells)) else at
    return None if at is None else (at, False)


def listed_pairs(table: Table, file: PairFile, places: Places, report: Report) -> Iterator[Pair]:
    """The values of a list whose columns are chosen."""
    extras = [extra for extra in file.extras if extra.name in table.columns]
    numbers = table.numbers([*table.amounts, *(table.columns[e.name] for e in extras)], report)
    if file.adds_up and table.amounts:
        _warn_of_split_thousands(table, report)
    sums = {column: [0.0, 0.0] for column in table.amounts}  # in all, and since a subtotal
    first, second = table.columns["from"], table.columns["to"]
    read = 0
    for row in table.rows:
        ends = row.at(first), row.at(second)
        if not (places.matches(ends[0]) and places.matches(ends[1])):
            if all(map(is_blank, ends)) or _says_total(ends, places):
                _check_totals(row, sums, file, places, report)
                continue
            if _is_no_trip(row, ends, places, report):
                continue
        origin = places.find(ends[0], row.number, report)
        destination = places.find(ends[1], row.number, report)
        cells = [(c, cell) for c in table.amounts if not is_blank(cell := row.at(c))]
        if table.amounts and not cells:
            if origin != destination:
                cause = f"{file.value.name} is empty, so it was skipped."
                report.warn("row_skipped", cause, row.number)
            continue
        given = _extras(table, row, extras, numbers) if extras else {}
        read += 1
        for column, cell in cells:
            value = numbers.read(cell, file.value, row.number)
            sums[column][0] += value or 0
            sums[column][1] += value or 0
            if origin is not None and destination is not None and value is not None:
                yield Pair(row, origin, destination, value, given, column)
        if not cells and origin is not None and destination is not None:
            yield Pair(row, origin, destination, 1, given)
    report.account.rows = read


def _extras(table: Table, row: Row, extras: list[Quantity], numbers: Numbers) -> dict[str, float]:
    return {
        extra.name: number
        for extra in extras
        if not is_blank(typed := table.cell(row, extra.name))
        and (number := numbers.read(typed, extra, row.number)) is not None
    }


def _check_totals(
    row: Row, sums: dict[int, list[float]], file: PairFile, places: Places, report: Report
) -> None:
    labelled = _says_total(row.filled, places)
    if not sums and not labelled and len(row.filled) > 1:
        report.fault("empty_cell", "the origin and the destination are empty.", row.number)
    for column, running in sums.items():
        if file.adds_up or not labelled:
            check_total(row.at(column), running, row.number, report, labelled=labelled)
        running[1] = 0


def _is_no_trip(row: Row, ends: tuple[Cell, Cell], places: Places, report: Report) -> bool:
    if len(row.filled) == 1 and not places.matches(row.filled[0]):
        cause = f"{quoted(row.filled[0])} was taken for a note, and skipped."
        report.warn("row_skipped", cause, row.number)
        return True
    if "" in ends:
        missing = "origin" if ends[0] == "" else "destination"
        report.fault("empty_cell", f"the {missing} is empty. Fill it in.", row.number)
    return "" in ends


def _says_total(cells: Iterable[Cell], places: Places) -> bool:
    return any(words.is_total(str(cell)) and not places.matches(cell) for cell in cells)


def _check_titles(rows: list[Row], file: PairFile, report: Report) -> None:
    for row in rows:
        title = " ".join(map(str, row.filled))
        if unit := words.other_unit_in_title(title, report.kind):
            cause = f"{quoted(title)} gives the unit {quoted(unit)}. Convert to {file.value.name}."
            report.refuse("wrong_unit", cause, row.number)


def _warn_of_split_thousands(table: Table, report: Report) -> None:
    """An unquoted 1,564 before an empty column of remarks leaves its row no longer than usual."""
    amount = max(table.amounts)
    beside = table.header.at(amount + 1)
    is_a_field = (
        amount + 1 in table.columns.values()
        or headers.is_period(beside)
        or headers.is_count(beside)
    )
    if table.sheet.separator != "," or is_a_field:
        return
    rows = [row for row in table.rows if readings(row.at(amount + 1))]
    joined = {row.number: f"{row.at(amount)},{row.at(amount + 1)}" for row in rows}
    if joined and all(map(_SPLIT_THOUSANDS.fullmatch, joined.values())):
        number, text = next(iter(joined.items()))
        cause = f"{quoted(text)} was read as two cells. If it is one number, put it in quotes."
        report.warn("split_number", cause, number)


def _refuse_headerless(table: Table, file: PairFile, places: Places, report: Report) -> NoReturn:
    first, name = table.rows[0], file.value.name
    found = ", ".join(quoted(cell) for cell in first.filled[:6])
    cause = (
        f"{found} looks like data, not a header. Head the columns 'origin', 'destination' and "
        f"'{name}'; or give a matrix with an empty corner, and a {places.noun} at the start of "
        "each row and at the top of each column; or give the columns' positions."
    )
    report.ask("no_header", cause, _likely_positions(table, file, places), first.number)


def _likely_positions(table: Table, file: PairFile, places: Places) -> list[Choice]:
    """As such lists usually run: the date, the hour, the two places, and last the value."""
    amount = table.filled[-1]
    ends = [column for column in place_columns(table, places) if column != amount][-2:]
    if len(ends) < 2 or not table.mostly(amount, readings):
        return []
    columns = {"from": ends[0], "to": ends[1], file.value.name: amount}
    for column in table.filled[:-1] if file.adds_up else ():
        if column not in ends and table.mostly(column, lambda cell: dates_in(cell)[0]):
            columns.setdefault("date", column)
        if column not in ends and table.mostly(column, span_in):
            columns.setdefault("from_time", column)
    positions = {name: columns[name] + 1 for name in sorted(columns, key=columns.__getitem__)}
    return [(f"Read them as {', '.join(positions)}", {"columns": positions})]
