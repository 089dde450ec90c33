"""A sheet with a header of named columns: which column holds what, and which rows are data."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from service.spreadsheets import words
from service.spreadsheets.numbers import Numbers, readings
from service.spreadsheets.sheet import HEADER_DEPTH, Cell, Merged, Row, Sheet, column_name
from service.spreadsheets.upload import Report, quoted
from solver.notices import listing

_UNIT = re.compile(r"[(\[].*[)\]]|-|°|km|min|minutes|pax|persons|people|deg|degrees|人|人次")
# A label that is merged over several rows holds for each. An amount would be counted twice.
_LABELS = ("from", "to", "line")


@dataclass(frozen=True)
class Table:
    columns: dict[str, int]
    rows: list[Row]
    separator: str | None

    def cell(self, row: Row, field: str) -> Cell:
        return row.at(self.columns.get(field))

    def numbers(self, fields: Iterable[str], report: Report) -> Numbers:
        columns = [self.columns[field] for field in fields if field in self.columns]
        return Numbers((row.at(c) for c in columns for row in self.rows), self.separator, report)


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


def read_table(sheet: Sheet, at: int, vocabulary: words.Vocabulary, report: Report) -> Table:
    header, rows = sheet.rows[at], sheet.rows[at + 1 :]
    columns = _columns(header, vocabulary, report)
    if rows and _holds_units(rows[0]):
        refuse_other_units(rows[0], columns.values(), report)
        report.warn("row_skipped", "this row was taken for units, and skipped.", rows[0].number)
        rows = rows[1:]
    # Printed reports and joined exports repeat their header.
    rows = [row for row in rows if row.cells != header.cells]
    refuse_split_cells(header, rows, sheet.separator, report)
    for field in _LABELS:
        if sheet.merged and field in columns:
            rows = list(_unmerged(rows, columns[field], sheet.merged))
    used = set(columns.values())
    filled = {c for row in (header, *rows) for c, cell in enumerate(row.cells) if cell != ""}
    warn_of_unused(header, sorted(filled - used), report)
    return Table(columns, rows, sheet.separator)


def warn_of_unused(header: Row, columns: list[int], report: Report) -> None:
    names = [quoted(header.at(c)) if header.at(c) != "" else column_name(c) for c in columns]
    if names:
        cause = f"these columns are not used: {listing(names, most=40)}."
        report.warn("unknown_columns", cause, header.number)


def refuse_other_units(row: Row, columns: Iterable[int], report: Report) -> None:
    for column in columns:
        if unit := words.other_unit(str(row.at(column))):
            report.refuse(
                "wrong_unit",
                f"{quoted(row.at(column))} gives the unit {quoted(unit)}. "
                "Convert to kilometres, minutes or single passengers.",
                row.number,
            )


def refuse_split_cells(header: Row, rows: list[Row], separator: str | None, report: Report) -> None:
    """An unquoted 1,564 or "Hall, East" becomes two cells, and shifts the rest of its row."""
    if separator != "," or not rows:
        return
    named = max(c for c, cell in enumerate(header.cells) if cell != "") + 1
    usual = max(len(header.cells), Counter(len(row.cells) for row in rows).most_common(1)[0][0])
    for row in rows:
        beyond = [cell for cell in row.cells[named:] if cell != ""]
        longer = len(row.cells) > (len(header.cells) if beyond else usual)
        if (longer and row.at(named - 1) != "") or (beyond and (longer or readings(beyond[0]))):
            report.fault(
                "too_many_cells",
                "the row has more cells than the header has columns. If a number or a name "
                'holds a comma, put it in quotation marks: "1,564".',
                row.number,
            )
    report.raise_faults()


def _columns(header: Row, vocabulary: words.Vocabulary, report: Report) -> dict[str, int]:
    claims: dict[str, list[tuple[int, int]]] = {}
    for column, cell in enumerate(header.cells):
        if isinstance(cell, str) and cell and (found := words.match(cell, vocabulary)):
            claims.setdefault(found[1], []).append((found[0], column))
    columns = {}
    for field, ranked in claims.items():
        (rank, column), *others = sorted(ranked)
        if others and others[0][0] == rank:
            both = f"{quoted(header.at(column))} and {quoted(header.at(others[0][1]))}"
            cause = f"the columns {both} may both mean '{field}'. Remove or rename one."
            report.refuse("ambiguous_columns", cause, header.number)
        columns[field] = column
    refuse_other_units(header, columns.values(), report)
    return columns


def _unmerged(rows: list[Row], column: int, merged: Merged) -> Iterator[Row]:
    label: Cell = ""
    until = 0
    for row in rows:
        if row.number > until:
            label, until = row.at(column), merged.get((row.number, column), 0)
            yield row
        else:
            before = [row.at(c) for c in range(column)]
            yield Row(row.number, [*before, label, *row.cells[column + 1 :]])


def _holds_units(row: Row) -> bool:
    return all(_UNIT.fullmatch(words.folded(str(cell))) for cell in row.filled)
