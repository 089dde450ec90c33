"""A matrix of values between places: its rows are origins, its columns destinations."""

from collections import defaultdict
from collections.abc import Iterator

from service.spreadsheets import words
from service.spreadsheets.axes import check_direction, first_value, origin_column
from service.spreadsheets.numbers import Numbers, Quantity, is_blank, readings
from service.spreadsheets.places import Places
from service.spreadsheets.sheet import Cell, Row, Sheet
from service.spreadsheets.table import (
    refuse_other_units,
    refuse_split_cells,
    warn_of_unused,
)
from service.spreadsheets.totals import check_total
from service.spreadsheets.upload import Report, quoted

MOST_VALUES = 500_000
_NOTHING: tuple[Cell, ...] = ("", "0", 0, "-")


def read_matrix(
    sheet: Sheet, at: int, quantity: Quantity, places: Places, report: Report, *, adds_up: bool
) -> Iterator[tuple[int, str, str, float]]:
    """Each value, after its row number, origin and destination."""
    header, rows = sheet.rows[at], sheet.rows[at + 1 :]
    _check_size(rows, report)
    labels = origin_column(header, rows, places)
    refuse_other_units(header, [labels], report)
    check_direction(sheet, at, labels, report)
    if header.cells[-1] != "":
        refuse_split_cells(header, rows, sheet.separator, report)
    destinations, totals = _columns(header, rows, labels, places, report)
    rows = [row for row in rows if not _repeats_header(row, labels, destinations, places)]
    start = min([*destinations, *totals], default=0)
    numbers = Numbers((c for row in rows for c in row.cells[start:]), sheet.separator, report)
    column_sums: defaultdict[int, float] = defaultdict(float)
    seen: dict[str, int] = {}
    total_rows = []

    for row in rows:
        name = row.at(labels)
        if name == "" or _is_total(name, places):
            total_rows.append(row)
            continue
        if len(row.filled) == 1:
            if not places.matches(name) and not words.match(str(name), words.DEMAND):
                cause = f"{quoted(name)} was taken for a note, and skipped."
                report.warn("row_skipped", cause, row.number)
            continue
        origin = places.find(name, row.number, report)
        if origin is None:
            continue
        if seen.setdefault(origin, row.number) != row.number:
            cause = f"{quoted(name)} already has row {seen[origin]} of the matrix."
            report.fault("repeated_entry", cause, row.number)
        row_sum = 0.0
        for column, cell in enumerate(row.cells):
            destination = destinations.get(column)
            if destination is None or is_blank(cell):
                continue
            if adds_up and column_sums and cell in _NOTHING:
                continue  # Zeros add nothing, once one value has shown that the matrix is filled.
            if origin == destination and not readings(cell):
                continue  # People cross out the diagonal.
            if (value := numbers.read(cell, quantity, row.number)) is not None:
                row_sum += value
                column_sums[column] += value
                yield row.number, origin, destination, value
        for column in totals:
            labelled = header.at(column) != ""
            if adds_up or not labelled:
                check_total(row.at(column), [row_sum], row.number, report, labelled=labelled)

    for row in total_rows:
        labelled = row.at(labels) != ""
        for column in destinations if adds_up or not labelled else ():
            sums = [column_sums[column]]
            check_total(row.at(column), sums, row.number, report, labelled=labelled)


def _check_size(rows: list[Row], report: Report) -> None:
    count = 0
    for row in rows:
        count += len(row.cells) - sum(map(row.cells.count, _NOTHING))
        if count > MOST_VALUES:
            cause = f"a matrix may have at most {MOST_VALUES:,} values other than 0."
            report.refuse("too_many_rows", cause, row.number)


def _is_total(cell: Cell, places: Places) -> bool:
    return words.is_total(str(cell)) and not places.matches(cell)


def _repeats_header(row: Row, labels: int, destinations: dict[int, str], places: Places) -> bool:
    """Destinations may be given twice, by id and by name."""
    return not places.matches(row.at(labels)) and all(
        place in places.matches(row.at(column)) for column, place in destinations.items()
    )


def _columns(
    header: Row, rows: list[Row], labels: int, places: Places, report: Report
) -> tuple[dict[int, str], list[int]]:
    """Each destination by its column, and the columns of totals."""
    kinds: dict[int, set[Cell]] = defaultdict(set)
    for row in rows:
        for column, cell in enumerate(row.cells):
            if cell != "":
                kinds[column].add(cell)
    destinations: dict[int, str] = {}
    seen: set[str] = set()
    start = first_value(header, labels, places)
    totals = []
    unused = [column for column in range(start) if column != labels and header.at(column) != ""]
    for column in range(start, max(len(header.cells), max(kinds) + 1)):
        if column == labels:
            continue
        head = header.at(column)
        has_numbers = any(map(readings, kinds[column]))
        if _is_total(head, places) or (head == "" and has_numbers):
            totals.append(column)
        elif not has_numbers and not places.matches(head):
            unused += [column] if kinds[column] else []
        elif (place := places.find(head, header.number, report)) is not None:
            if place in seen:
                report.fault("repeated_entry", f"{quoted(head)} heads two columns.", header.number)
            seen.add(place)
            destinations[column] = place
    if sum(header.at(column) == "" for column in totals) > 1:
        cause = "several columns of numbers have no destination above them."
        report.refuse("empty_cell", cause, header.number)
    warn_of_unused(header, unused, report)
    return destinations, totals
