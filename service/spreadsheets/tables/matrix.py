"""A matrix of values between places. Its rows are origins, unless it or its sender says not."""

from collections import defaultdict
from collections.abc import Iterator

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.numbers import Numbers, Quantity, is_blank, readings
from service.spreadsheets.cells.places import Places
from service.spreadsheets.sheet import Cell, Row, Sheet
from service.spreadsheets.tables.axes import first_value, origin_column
from service.spreadsheets.tables.captions import is_margin, rows_are
from service.spreadsheets.tables.table import (
    Table,
    keep_chosen_rows,
    refuse_other_units,
    refuse_split_cells,
    show,
    warn_of_unused,
)
from service.spreadsheets.tables.totals import check_total
from service.spreadsheets.upload import Report, quoted

MOST_VALUES = 500_000
_NOTHING: tuple[Cell, ...] = ("", "0", 0, "-")


class Matrix:
    """`adds_up`: its totals are sums, and can be checked."""

    def __init__(
        self,
        sheet: Sheet,
        at: int,
        quantity: Quantity,
        places: Places,
        report: Report,
        *,
        adds_up: bool,
    ) -> None:
        self._quantity, self._places, self._report = quantity, places, report
        self._adds_up = adds_up
        table = Table(sheet.rows[at], sheet.rows[at + 1 :], sheet)
        self.titles = [sheet.title or "", *(c for row in sheet.rows[:at] for c in row.filled)]
        self._header = header = table.header
        _check_size(table.rows, report)
        show(table, report)
        report.account.layout = "matrix"
        self._labels = labels = origin_column(header, table.rows, places)
        refuse_other_units(header, [labels], report)
        report.account.rows_are = rows_are(sheet, at, labels, places, report)
        if header.cells[-1] != "":
            refuse_split_cells(header, table.rows, sheet.separator, report)
        keep_chosen_rows(table, report)
        self._heads, self._totals = _columns(table, labels, places, report)
        self._rows = [r for r in table.rows if not _repeats_header(r, labels, self._heads, places)]
        start = min([*self._heads, *self._totals], default=0)
        cells = (cell for row in self._rows for cell in row.cells[start:])
        self._numbers = Numbers(cells, sheet.separator, report)
        self._column_sums: defaultdict[int, float] = defaultdict(float)

    def values(self) -> Iterator[tuple[Row, str, str, float]]:
        """Each value, after its row, origin and destination."""
        places, report = self._places, self._report
        is_turned = report.account.rows_are == "destinations"
        seen: dict[str, int] = {}
        total_rows = []
        for row in self._rows:
            name = row.at(self._labels)
            if name == "" or _is_total(name, places):
                total_rows.append(row)
            elif len(row.filled) == 1:
                if not places.matches(name) and not headers.end_of(name):
                    cause = f"{quoted(name)} was taken for a note, and skipped."
                    report.warn("row_skipped", cause, row.number)
            elif (place := places.find(name, row.number, report)) is not None:
                first = seen.setdefault(places.platform(name) or place, row.number)
                if first != row.number:
                    cause = f"{quoted(name)} already has row {first} of the matrix."
                    report.fault("repeated_entry", cause, row.number)
                for other, value in self._row_values(row, place):
                    yield (row, other, place, value) if is_turned else (row, place, other, value)
        for row in total_rows:
            labelled = row.at(self._labels) != ""
            for column in self._heads if self._adds_up or not labelled else ():
                sums = [self._column_sums[column]]
                check_total(row.at(column), sums, row.number, report, labelled=labelled)
        report.account.rows = len(seen)

    def _row_values(self, row: Row, place: str) -> Iterator[tuple[str, float]]:
        row_sum = 0.0
        for column, cell in enumerate(row.cells):
            other = self._heads.get(column)
            if other is None or is_blank(cell):
                continue
            if self._adds_up and self._column_sums and cell in _NOTHING:
                continue  # Zeros add nothing, once one value has shown that the matrix is filled.
            if place == other and not readings(cell):
                continue  # People cross out the diagonal.
            if (value := self._numbers.read(cell, self._quantity, row.number)) is not None:
                row_sum += value
                self._column_sums[column] += value
                yield other, value
        for column in self._totals:
            labelled = self._header.at(column) != ""
            if self._adds_up or not labelled:
                check_total(row.at(column), [row_sum], row.number, self._report, labelled=labelled)


def _check_size(rows: list[Row], report: Report) -> None:
    count = 0
    for row in rows:
        count += len(row.cells) - sum(map(row.cells.count, _NOTHING))
        if count > MOST_VALUES:
            cause = f"a matrix may have at most {MOST_VALUES:,} values other than 0."
            report.refuse("too_many_rows", cause, row.number)


def _is_total(cell: Cell, places: Places) -> bool:
    return (words.is_total(str(cell)) and not places.matches(cell)) or is_margin(cell, places)


def _repeats_header(row: Row, labels: int, destinations: dict[int, str], places: Places) -> bool:
    """Destinations may be given twice, by id and by name."""
    return not places.matches(row.at(labels)) and all(
        place in places.matches(row.at(column)) for column, place in destinations.items()
    )


def _columns(
    table: Table, labels: int, places: Places, report: Report
) -> tuple[dict[int, str], list[int]]:
    """Each destination by its column, and the columns of totals."""
    header, rows = table.header, table.rows
    choosing = {table.find(name, report) for name in report.reading.where}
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
        if column == labels or column in choosing:
            continue
        head = header.at(column)
        has_numbers = any(map(readings, kinds[column]))
        if _is_total(head, places) or (head == "" and has_numbers):
            totals.append(column)
        elif not has_numbers and not places.matches(head):
            unused += [column] if kinds[column] else []
        elif (place := places.find(head, header.number, report)) is not None:
            if (key := places.platform(head) or place) in seen:
                report.fault("repeated_entry", f"{quoted(head)} heads two columns.", header.number)
            seen.add(key)
            destinations[column] = place
    if sum(header.at(column) == "" for column in totals) > 1:
        cause = "several columns of numbers have no destination above them."
        report.refuse("empty_cell", cause, header.number)
    unused = [column for column in unused if column not in choosing]
    report.account.unused = [table.names[column] for column in unused]
    warn_of_unused(header, unused, report)
    return destinations, totals
