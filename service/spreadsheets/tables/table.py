"""A sheet as columns under a header: what they are called, and which rows are data."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from service.spreadsheets import words
from service.spreadsheets.cells.numbers import Numbers, is_blank, readings
from service.spreadsheets.reading import FIRST_ROWS, ColumnName
from service.spreadsheets.sheet import (
    MOST_CELLS,
    Cell,
    Merged,
    Row,
    Sheet,
    column_name,
    label,
    sample,
    tidy,
)
from service.spreadsheets.upload import Report, quoted
from solver.notices import listing

_UNIT = re.compile(r"[(\[].*[)\]]|-|°|km|min|minutes|pax|persons|people|deg|degrees|人|人次")
_MOST_VALUES = 40
# Only so many columns from the left are searched for labels.
_MOST_LABELS = 40
_LONGEST_SHOWN = 200
NO_HEADER = Row(0, [])


@dataclass
class Table:
    """`columns` holds each field's column, once it is known."""

    header: Row
    rows: list[Row]
    sheet: Sheet
    columns: dict[str, int] = field(default_factory=dict)
    # The columns of a file of pairs that hold its values.
    amounts: list[int] = field(default_factory=list)

    @cached_property
    def filled(self) -> list[int]:
        """The columns that hold anything."""
        found = {c for c, cell in enumerate(self.header.cells) if cell != ""}
        width = max((len(row.cells) for row in self.rows), default=0)
        rows = self.rows if len(found) < width else ()
        return sorted(found.union(c for r in rows for c, cell in enumerate(r.cells) if cell != ""))

    @cached_property
    def names(self) -> list[ColumnName]:
        """Each column's header; or its position, where it has none of its own."""
        heads = [label(self.header.at(c)) for c in range(max(self.filled, default=-1) + 1)]
        times = Counter(heads)
        return [
            head if times[head] == 1 and 0 < len(head) <= _LONGEST_SHOWN else position
            for position, head in enumerate(heads, start=1)
        ]

    @cached_property
    def _sample(self) -> list[Row]:
        return [row for row in sample(self.rows, 100) if len(row.filled) > 1]

    @property
    def unused(self) -> list[int]:
        used = {*self.columns.values(), *self.amounts}
        return [column for column in self.filled if column not in used]

    @property
    def header_row(self) -> int | None:
        return self.header.number or None

    def cell(self, row: Row, field: str) -> Cell:
        return row.at(self.columns.get(field))

    def called(self, column: int) -> str:
        """For a sentence."""
        name = self.names[column]
        if isinstance(name, str):
            return quoted(name)
        return (
            f"column {name} {quoted(head)}"
            if (head := self.header.at(column))
            else f"column {name}"
        )

    def values(self, column: int) -> list[Cell]:
        """The different cells of a column, in the order in which they come."""
        return [cell for cell in dict.fromkeys(row.at(column) for row in self.rows) if cell != ""]

    def mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        """Whether most of a column passes. Notes, totals and slips do not change what it holds."""
        cells = (row.at(column) for row in self._sample)
        passed = [bool(test(cell)) for cell in cells if not is_blank(cell)]
        return 2 * sum(passed) >= len(passed) > 0

    def numbers(self, columns: Iterable[int], report: Report) -> Numbers:
        cells = (row.at(column) for column in columns for row in self.rows)
        return Numbers(cells, self.sheet.separator, report)

    def find(self, name: ColumnName, report: Report) -> int:
        """The column that a reading names."""
        if isinstance(name, str):
            heads = [label(cell) for cell in self.header.cells]
            found = [c for c, head in enumerate(heads) if head == name != ""] or [
                c for c, head in enumerate(heads) if comparable(head) == comparable(name) != ""
            ]
            if len(found) > 1:
                cause = f"{len(found)} columns are headed {quoted(name)}. Give a position from 1."
                report.refuse("ambiguous_columns", cause, self.header_row)
            if found:
                return found[0]
        if re.fullmatch(r"[0-9]{1,6}", str(name)) and int(name) - 1 in self.filled:
            return int(name) - 1
        cause = f"there is no column {quoted(name)}. The columns are {self.listed(self.filled)}."
        return report.refuse("missing_column", cause, self.header_row)

    def listed(self, columns: Iterable[int]) -> str:
        return listing(map(self.called, columns), most=20)


def comparable(cell: Cell) -> str:
    """Without case, stray spaces, or a number's leading zeros."""
    text = words.folded(tidy(label(cell)))
    return (text.lstrip("0") or "0") if text.isdigit() else text


def open_table(sheet: Sheet, at: int, report: Report, *, headed: bool = True) -> Table:
    """The table that starts at this position, with the columns that the sender names."""
    header, rows = (
        (sheet.rows[at], sheet.rows[at + 1 :]) if headed else (NO_HEADER, sheet.rows[at:])
    )
    # Printed reports and joined exports repeat their header.
    table = Table(header, [row for row in rows if row.cells != header.cells], sheet)
    show(table, report)
    if len(table.names) * len(table.rows) > 4 * MOST_CELLS:
        cause = f"a list's columns times its rows may be at most {4 * MOST_CELLS:,}."
        report.refuse("too_many_rows", cause)
    for row in () if headed else sheet.rows[:at]:
        report.warn("row_skipped", "this row was taken for a title, and skipped.", row.number)
    for column in table.filled[:_MOST_LABELS]:
        if (few := _few_values(table.rows, column)) is not None:
            report.account.values[str(table.names[column])] = few
    for name, columns in report.reading.columns.items():
        found = list(dict.fromkeys(table.find(column, report) for column in columns))
        if name in ("passengers", "km", "minutes"):
            table.amounts = found
        elif found:
            table.columns[name] = found[0]
    alone = [
        *table.amounts,
        *(table.columns[end] for end in ("from", "to") if end in table.columns),
    ]
    if twice := [column for column, times in Counter(alone).items() if times > 1]:
        cause = f"the reading gives {table.called(twice[0])} to two fields."
        report.refuse("ambiguous_columns", cause, table.header_row)
    return table


def show(table: Table, report: Report) -> None:
    """Gives the account what a person needs to pick columns and rows."""
    account, columns = report.account, range(len(table.names))
    account.header_row, account.headers = table.header_row, table.names
    account.first_rows = [
        [label(row.at(column))[:_LONGEST_SHOWN] for column in columns]
        for row in table.rows[:FIRST_ROWS]
    ]


def claims(table: Table, vocabulary: words.Vocabulary) -> dict[str, list[tuple[int, int]]]:
    """For each field, the unused columns that are headed by a word for it: (rank, column)."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column in table.unused:
        head = table.header.at(column)
        if isinstance(head, str) and head and (matched := words.match(head, vocabulary)):
            found.setdefault(matched[1], []).append((matched[0], column))
    return {name: sorted(ranked) for name, ranked in found.items()}


def surest(table: Table, name: str, ranked: list[tuple[int, int]], report: Report) -> int:
    tied = [column for rank, column in ranked if rank == ranked[0][0]]
    if len(tied) > 1:
        ask_which(table, name, tied, report)
    return tied[0]


def ask_which(table: Table, name: str, columns: list[int], report: Report) -> None:
    field = "name" if name == "place" else name
    choices = [(f"Read {table.called(c)}", {"columns": {field: table.names[c]}}) for c in columns]
    cause = f"the columns {table.listed(columns)} may each mean '{field}'."
    report.ask("ambiguous_columns", cause, choices, table.header_row)


def keep_data_rows(table: Table, labels: Collection[int], report: Report) -> None:
    """Leaves the rows that are to be read. A label merged over several rows holds for each."""
    used = [*table.columns.values(), *table.amounts]
    refuse_other_units(table.header, used, report)
    if table.rows and _holds_units(units := table.rows[0]):
        refuse_other_units(units, used, report)
        report.warn("row_skipped", "this row was taken for units, and skipped.", units.number)
        table.rows = table.rows[1:]
    if table.rows:
        top = table.header if table.header_row else table.rows[0]
        refuse_split_cells(top, table.rows, table.sheet.separator, report)
    for column in {left for _, left in table.sheet.merged if left < _MOST_LABELS}.intersection(
        labels
    ):
        table.rows = list(_unmerged(table.rows, column, table.sheet.merged))
    keep_chosen_rows(table, report)


def keep_chosen_rows(table: Table, report: Report) -> None:
    for name, wanted in report.reading.where.items():
        column, keys = table.find(name, report), set(map(comparable, wanted))
        values = table.values(column)
        values += [""] * any(row.at(column) == "" for row in table.rows)
        if absent := keys.difference(map(comparable, values)):
            others = listing((quoted(label(value)) for value in values), most=12)
            cause = f"no row has {quoted(min(absent))} under {table.called(column)}, only {others}."
            report.refuse("no_such_rows", cause)
        kept = {value for value in values if comparable(value) in keys}
        table.rows = [row for row in table.rows if row.at(column) in kept]


def account_for_columns(table: Table, amount: str | None, report: Report) -> None:
    """Says which column was read as what. `amount` is the field of the table's amounts."""
    account = report.account
    account.layout = "list"
    account.columns = {name: table.names[column] for name, column in table.columns.items()}
    if amount and (names := [table.names[column] for column in table.amounts]):
        account.columns[amount] = names if len(names) > 1 else names[0]
    account.unused = [table.names[column] for column in unread(table, report)]


def unread(table: Table, report: Report) -> list[int]:
    """The columns that serve neither for a field nor to choose rows."""
    choosing = {table.find(name, report) for name in report.reading.where}
    return [column for column in table.unused if column not in choosing]


def warn_of_unused(header: Row, columns: list[int], report: Report) -> None:
    names = [quoted(header.at(c)) if header.at(c) != "" else column_name(c) for c in columns]
    if names:
        cause = f"these columns are not used: {listing(names, most=40)}."
        report.warn("unknown_columns", cause, header.number or None)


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


def _few_values(rows: list[Row], column: int) -> list[str] | None:
    seen: dict[Cell, None] = {}
    for row in rows:
        if (cell := row.at(column)) != "" and cell not in seen:
            seen[cell] = None
            if len(seen) > _MOST_VALUES or len(str(cell)) > _LONGEST_SHOWN:
                return None
    return list(dict.fromkeys(map(label, seen)))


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
