"""What files of stations and of depots share: a row for each place, with an id or a name."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.decoding import report_doubt
from service.spreadsheets.numbers import Quantity, is_blank
from service.spreadsheets.places import Entry, Places, entries
from service.spreadsheets.sheet import Row, Sheet, label
from service.spreadsheets.source import choose_sheet, open_upload
from service.spreadsheets.table import Table, find_header, read_table, warn_of_unused
from service.spreadsheets.upload import Report, Upload, quoted
from solver.notices import listing

_MOST_ROWS = limits.STATIONS + limits.LINE_STOPS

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
    """The fields that the file has columns for, and each row's number and filled cells."""

    fields: Collection[str]
    rows: list[tuple[int, Entry]]


def read_register(
    upload: Upload, file: RegisterFile, scenario: Mapping[str, Any], report: Report
) -> Register:
    def header_of(sheet: Sheet) -> int | None:
        return find_header(sheet, file.vocabulary, [["id", "name", "place"]])

    known = [*entries(scenario, "stations").items(), *entries(scenario, "depots").items()]
    source = open_upload(upload, file.vocabulary, Places("place", known), report)
    sheet = choose_sheet(source, file.kind, lambda each: header_of(each) is not None, report)
    at = header_of(sheet)
    if at is None:
        first = next((row for row in sheet.rows if len(row.filled) > 1), sheet.rows[0])
        found = ", ".join(quoted(cell) for cell in first.filled[:8])
        report.refuse("no_header", f"no column is headed 'id' or 'name': {found}.", first.number)
    if len(sheet.rows) > _MOST_ROWS:
        cause = f"a list of {file.kind} may have at most {_MOST_ROWS:,} rows."
        report.refuse("too_many_rows", cause, sheet.rows[_MOST_ROWS].number)
    table = read_table(sheet, at, file.vocabulary, report)
    # A column headed only "station" or "depot" is whichever of the name and the id is missing.
    if (column := table.columns.pop("place", None)) is not None:
        if missing := [field for field in ("name", "id") if field not in table.columns]:
            table.columns[missing[0]] = column
        else:
            warn_of_unused(sheet.rows[at], [column], report)
    rows = _entries(table, file, entries(scenario, file.kind), report)
    report.raise_faults()
    if not rows:
        report.refuse("empty_file", f"there is a header, but no {file.kind} below it.")
    texts = ((row, v) for row, entry in rows for v in entry.values() if isinstance(v, str))
    if source.doubt and (foreign := next((t for t in texts if not t[1].isascii()), None)):
        report_doubt(source.doubt, foreign[1], foreign[0], report)
    return Register(table.columns.keys(), rows)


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
    numbers = table.numbers(quantities, report)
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
