"""What files of stations and of depots share: a row for each place, with an id or a name."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.numbers import Quantity, is_blank
from service.spreadsheets.cells.places import Entry, Places, entries
from service.spreadsheets.formats.decoding import report_doubt
from service.spreadsheets.formats.source import choose_sheet, open_upload
from service.spreadsheets.reading import FIRST_ROWS
from service.spreadsheets.sheet import Row, Sheet, label
from service.spreadsheets.tables.layout import find_header, first_full_row, is_header, told_header
from service.spreadsheets.tables.table import (
    Table,
    account_for_columns,
    ask_which,
    claims,
    keep_data_rows,
    open_table,
    surest,
    unread,
    warn_of_unused,
)
from service.spreadsheets.upload import Report, Upload, quoted
from solver.notices import listing

_MOST_ROWS = limits.STATIONS + limits.LINE_STOPS

_NUMBERED = re.compile(r"(?:bus|fleet) (?:no|num|number)")
_LABELS = ("id", "name", "place")

POSITION = (Quantity("lat", -90, 90), Quantity("lon", -180, 180))


@dataclass(frozen=True)
class RegisterFile:
    """One kind of file. `kind` is also the scenario's key, and `most` the limit on its entries."""

    kind: str
    vocabulary: words.Vocabulary
    quantities: tuple[Quantity, ...]
    most: int


@dataclass(frozen=True)
class Register:
    """The table, and each row's number and filled cells."""

    table: Table
    rows: list[tuple[int, Entry]]

    @property
    def fields(self) -> Collection[str]:
        """Those that the file has columns for."""
        return self.table.columns.keys()


def read_register(
    upload: Upload, file: RegisterFile, scenario: Mapping[str, Any], report: Report
) -> Register:
    def header_of(sheet: Sheet) -> int | None:
        at = told_header(sheet, report.reading)
        return find_header(sheet, file.vocabulary, [_LABELS]) if at is None else at

    known = [*entries(scenario, "stations").items(), *entries(scenario, "depots").items()]
    places = Places("place", known)
    source = open_upload(upload, file.vocabulary, places, report)
    sheet = choose_sheet(source, lambda each: header_of(each) is not None, report)
    if len(sheet.rows) > _MOST_ROWS:
        cause = f"a list of {file.kind} may have at most {_MOST_ROWS:,} rows."
        report.refuse("too_many_rows", cause, sheet.rows[_MOST_ROWS].number)
    if (at := header_of(sheet)) is not None:
        table = open_table(sheet, at, report)
    else:
        at = first_full_row(sheet)
        table = open_table(sheet, at, report, headed=is_header(sheet, at, file.vocabulary, places))
    try:
        _choose_columns(table, file, report)
    finally:
        account_for_columns(table, None, report)
    keep_data_rows(
        table,
        [c for c in table.filled if c == table.columns.get("line") or c in table.unused],
        report,
    )
    warn_of_unused(table.header, unread(table, report), report)
    rows = _entries(table, file, entries(scenario, file.kind), report)
    report.raise_faults()
    if not rows:
        report.refuse("empty_file", f"there is a header, but no {file.kind} below it.")
    texts = ((row, v) for row, entry in rows for v in entry.values() if isinstance(v, str))
    if source.doubt and (foreign := next((t for t in texts if not t[1].isascii()), None)):
        report_doubt(source.doubt, foreign[1], foreign[0], report)
    report.account.rows = len(rows)
    report.account.preview = [dict(entry) for _, entry in rows[:FIRST_ROWS]]
    return Register(table, rows)


def _choose_columns(table: Table, file: RegisterFile, report: Report) -> None:
    told = report.reading.columns
    for field, ranked in claims(table, file.vocabulary).items():
        if field == "buses" and field not in told:
            _choose_fleet(table, [column for _, column in ranked], report)
        elif field not in told:
            table.columns[field] = surest(table, field, ranked, report)
    # A column headed only "station" or "depot" is whichever of the name and the id is missing.
    column = table.columns.pop("place", None)
    missing = [field for field in ("name", "id") if field not in {*table.columns, *told}]
    if column is not None and missing:
        table.columns[missing.pop(0)] = column
    if "id" in missing and file.kind == "stations" and (ids := _station_ids(table)):
        table.columns["id"] = surest(table, "id", [(0, column) for column in ids], report)
    if table.columns.keys() & _LABELS:
        return
    texts = [c for c in table.unused if table.mostly(c, lambda cell: isinstance(cell, str))]
    choices = [
        (f"Read {table.called(c)} as the id", {"columns": {"id": table.names[c]}})
        for c in texts or table.unused
    ]
    if table.header_row:
        cause = f"no column is headed 'id' or 'name'. The columns are {table.listed(table.filled)}."
        report.ask("missing_column", cause, choices, table.header_row)
    found = ", ".join(quoted(cell) for cell in table.rows[0].filled[:8])
    cause = f"{found} looks like data, not a header. Add one, or give the columns' positions."
    report.ask("no_header", cause, choices[:1], table.rows[0].number)


def _choose_fleet(table: Table, columns: list[int], report: Report) -> None:
    """A bus's number counts nothing, and a depot's buses need not be its available ones."""
    heads = {column: table.header.at(column) for column in columns}
    counts = [
        column
        for column, head in heads.items()
        if not headers.is_code(head) and not _NUMBERED.fullmatch(" ".join(headers.tokens(head)))
    ]
    filled = [column for column in counts if table.values(column)] or counts
    if len({tuple(row.at(column) for row in table.rows) for column in filled}) > 1:
        ask_which(table, "buses", filled, report)
    if filled:
        table.columns["buses"] = filled[0]


def _station_ids(table: Table) -> list[int]:
    """As in "Complex ID" or "NaPTAN code"."""
    heads = {column: table.header.at(column) for column in table.unused}
    return [
        column
        for column, head in heads.items()
        if headers.is_code(head)
        and headers.names_a_station(head)
        and not (headers.is_property(head) or "parent" in headers.tokens(head))
        and all(row.at(column) != "" for row in table.rows if len(row.filled) > 1)
    ]


def inherit(
    read: dict[str, Entry], before: dict[str, Entry], fields: Collection[str], report: Report
) -> list[Entry]:
    """The file's places, each keeping what the scenario says and the file has no column for."""
    if dropped := [place_id for place_id in before if place_id not in read]:
        cause = f"these are not in the file, so they left the scenario: {listing(dropped)}."
        report.warn("entries_replaced", cause)
    return [
        entry | {k: v for k, v in before.get(i, {}).items() if k not in fields and k not in entry}
        for i, entry in read.items()
    ]


def _entries(
    table: Table, file: RegisterFile, known: dict[str, Entry], report: Report
) -> list[tuple[int, Entry]]:
    before = Places(file.kind, known.items())
    quantities = {quantity.name: quantity for quantity in file.quantities}
    numbers = table.numbers((c for f, c in table.columns.items() if f in quantities), report)
    rows: list[tuple[int, Entry]] = []
    ids = set()
    # Notes may follow a row of totals.
    last = max((row.number for row in table.rows if len(row.filled) > 1), default=0)
    for row in table.rows:
        # A station's code may spell SUM or ALL, so only a fleet has subtotals.
        has_subtotals = "buses" in table.columns and is_blank(table.cell(row, "lat"))
        if _is_remark(row, table, before, may_be_total=has_subtotals or row.number >= last):
            cause = f"{quoted(row.filled[0])} was taken for a total or a note, and skipped."
            report.warn("row_skipped", cause, row.number)
            continue
        entry: Entry = {}
        for field in file.vocabulary:
            cell = table.cell(row, field)
            if field in quantities and not is_blank(cell):
                entry[field] = numbers.read(cell, quantities[field], row.number)
            elif field not in quantities and cell != "":
                entry[field] = label(cell)
        if "id" not in table.columns and "name" in entry:
            same = before.matches(entry["name"])
            entry["id"] = same[0] if len(same) == 1 else entry["name"]
            entry["name"] = known.get(entry["id"], {}).get("name") or entry["name"]
        if "id" not in entry:
            missing = "id" if "id" in table.columns else "name"
            report.fault("empty_cell", f"the {missing} is empty. Fill it in.", row.number)
            continue
        if ("lat" in entry) != ("lon" in entry):
            report.fault("empty_cell", "give both lat and lon, or neither.", row.number)
        if "parent_station" not in entry:
            ids.add(entry["id"])
        if len(ids) > file.most:
            cause = f"a scenario may have at most {file.most:,} {file.kind}."
            report.refuse("too_many_rows", cause, row.number)
        rows.append((row.number, {"id": entry["id"]} | entry))
    return rows


def _is_remark(row: Row, table: Table, before: Places, *, may_be_total: bool) -> bool:
    first = str(row.filled[0])
    if before.matches(first):
        return False
    labels = [str(cell) for field in ("id", "name") if (cell := table.cell(row, field)) != ""]
    if len(labels) == 1 and words.is_total(labels[0]) and may_be_total:
        return True
    is_prose = first.count(" ") > 3 or ": " in words.folded(first) or first[0] in "#*`"
    return len(row.filled) == 1 and len(table.columns) > 1 and (is_prose or "：" in first)
