"""Rows of one pair of places, and the unused columns that tell them apart."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NoReturn

from service.spreadsheets.cells import headers
from service.spreadsheets.sheet import Cell, Row, label
from service.spreadsheets.tables.table import Table
from service.spreadsheets.upload import MOST_CHOICES, Choice, Report, quoted


@dataclass(frozen=True)
class Repeats:
    """`telling` has, for each such column, two rows that it tells apart. The coarsest is first."""

    telling: dict[int, tuple[Row, Row]]
    most: int


def find_repeats(table: Table, ignored: Collection[int] = (), *, counted: bool = False) -> Repeats:
    """Rows repeat each other where they agree on every field but the amount.

    `most`, the most rows that agree, is only sure to be right where it is to be `counted`.
    """
    used = list(table.columns.values())
    others = [c for c in table.unused if c not in ignored and not _numbers_the_rows(table, c)]
    first_rows: dict[tuple[Cell, ...], Row] = {}
    times: Counter[tuple[Cell, ...]] = Counter()
    telling: dict[int, tuple[Row, Row]] = {}
    for row in table.rows if others or counted else ():
        if table.cell(row, "from") == "" or table.cell(row, "to") == "":
            continue
        key = tuple(map(row.at, used))
        if (first := first_rows.setdefault(key, row)) is not row:
            times[key] += 1
            if found := [column for column in others if first.at(column) != row.at(column)]:
                telling |= dict.fromkeys(found, (first, row))
                others = [column for column in others if column not in telling]
    coarsest_first = sorted(telling, key=lambda column: len(table.values(column)))
    return Repeats({c: telling[c] for c in coarsest_first}, 1 + max(times.values(), default=0))


def sets_of_rows(table: Table, repeats: Repeats) -> int:
    """How many months, say, the table holds. A pair that one of them lacks had nobody."""
    column = next(iter(repeats.telling), None)
    return max(repeats.most, 1 if column is None else len(table.values(column)))


def ask_which_rows(
    table: Table, repeats: Repeats, report: Report, before: list[Choice], after: list[Choice]
) -> NoReturn:
    """`before` and `after` are the choices besides taking the rows of one value."""
    column, (first, row) = next(iter(repeats.telling.items()))
    pair = " to ".join(quoted(label(table.cell(row, end))) for end in ("from", "to"))
    one, other = (quoted(label(each.at(column))) for each in (first, row))
    cause = (
        f"{pair} is also in row {first.number}, and only columns that are not used tell the two "
        f"apart: {table.listed(repeats.telling)}. The first has {one} there, and this {other}."
    )
    choices = [*before, *one_value_each(table, column), *after]
    report.ask("ambiguous_rows", cause, choices, row.number)


def one_value_each(table: Table, column: int) -> list[Choice]:
    name = str(table.names[column])
    values = map(label, table.values(column)[:MOST_CHOICES])
    return [(f"Read the rows of {quoted(v)}", {"where": {name: v}}) for v in values]


def _numbers_the_rows(table: Table, column: int) -> bool:
    head = table.header.at(column)
    if not table.header_row or not headers.is_record_id(head) or (head == "" and column):
        return False
    cells = [cell for row in table.rows if (cell := row.at(column)) != ""]
    return len(set(cells)) == len(cells)
