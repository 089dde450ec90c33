"""Which columns of a list of trips count its passengers."""

import math
from typing import NoReturn

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in
from service.spreadsheets.cells.numbers import readings
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.sheet import Cell, Row, label, sample
from service.spreadsheets.tables.table import Table, claims
from service.spreadsheets.upload import Choice, Report

_SERIALS = (("#",), ("row",), ("index",), ("unnamed", "0"))
_ONE_PER_ROW: Choice = ("Count each row as one passenger", {"one_per_row": True})


def choose_counts(table: Table, report: Report) -> None:
    if table.amounts or report.reading.one_per_row:
        return
    numeric = count_columns(table)
    by_clock = [c for c in numeric if (span := span_in(table.header.at(c))) and not span.bare]
    if len(by_clock) > 1:
        # "Before 06:00" is no span that can be read, and its people must not go missing.
        rest = [c for c in numeric if c not in by_clock and not _is_sum(table.header.at(c))]
        if rest:
            _ask(table, numeric, report, together=by_clock)
        table.amounts = by_clock
        return

    plain = [column for _, column in claims(table, words.DEMAND).get("passengers", [])]
    plain = [column for column in plain if not _is_id(table, column)]
    hinted = [c for c in numeric if c not in plain and headers.is_count(table.header.at(c))]
    # A column of slips still is the column, if no other is: its cells' faults say more.
    named = [column for column in plain if column in numeric] + hinted or plain[:1]
    named = [column for column in named if not _may_be_id(table, column)]
    if not named or "passengers" in report.reading.columns:
        _ask(table, numeric, report)
    best = named[0]
    others = [c for c in numeric if c != best and not _may_be_id(table, c)]
    others = [c for c in others if headers.tokens(table.header.at(c)) not in (("no",), ("nr",))]
    if not (_is_sum(table.header.at(best)) or _adds_up(table, others, best)):
        others = [c for c in others if c in named or _is_period(table.header.at(c))]
    if rivals := [c for c in others if any(row.at(c) != row.at(best) for row in table.rows)]:
        _ask(table, sorted([best, *rivals]), report)
    table.amounts = [best]


def count_columns(table: Table) -> list[int]:
    """The unused columns of numbers that could be people."""
    return [
        column
        for column in table.unused
        if table.mostly(column, lambda cell: readings(cell) and not dates_in(cell)[0])
        and not _is_id(table, column)
        and not _is_property(table.header.at(column))
    ]


def _is_property(head: Cell) -> bool:
    if words.match(str(head), {"passengers": words.DEMAND["passengers"]}):
        return False
    # "Trips per week" and "passengers (15 min)" are counts; "trip distance" is not.
    bare = words.without_brackets(str(head)).partition(" per ")[0].partition("_per_")[0]
    if headers.is_count(bare):
        return headers.is_property(bare) and not headers.is_count(headers.tokens(bare)[-1])
    is_label = headers.clock_hint(head) or headers.end_of(head) or headers.names_a_station(head)
    return headers.is_property(head) or bool(is_label and not _is_period(head))


def _is_period(head: Cell) -> bool:
    return headers.is_period(head) or span_in(head) is not None


def _is_sum(head: Cell) -> bool:
    """A header that does not say what it counts, or says that there are parts."""
    return words.is_total(str(head).replace("_", " ")) or headers.tokens(head) == ("value",)


def _is_id(table: Table, column: int) -> bool:
    head = table.header.at(column)
    return headers.is_code(head) or headers.tokens(head) in _SERIALS


def _may_be_id(table: Table, column: int) -> bool:
    """A column "trip" or "passenger no." may count them or number them. Its cells must tell."""
    head = table.header.at(column)
    found = [word for word in headers.tokens(head) if not headers.is_numbered(word)]
    if len(found) != 1 or found[0] not in ("trip", "journey", "passenger", "rider"):
        return False
    cells = [label(row.at(column)) for row in table.rows if len(row.filled) > 1]
    if not cells or not all(cell.isascii() and cell.isdigit() and len(cell) < 40 for cell in cells):
        return False
    serials = [int(cell) for cell in cells]
    if min(serials) >= 10_000 or (found[0] != "passenger" and headers.is_numbered(head)):
        return True
    is_dense = len(serials) > 1 and max(serials) - min(serials) < 2 * len(serials)
    return len(set(serials)) == len(serials) and (is_dense or found[0] != "passenger")


def _adds_up(table: Table, parts: list[int], whole: int) -> bool:
    def value(row: Row, column: int) -> float:
        return next(iter(readings(row.at(column)).values()), 0)

    return len(parts) > 1 and all(
        math.isclose(sum(value(row, c) for c in parts), value(row, whole), abs_tol=len(parts) / 2)
        for row in sample(table.rows, 50)
    )


def _ask(
    table: Table, columns: list[int], report: Report, together: list[int] | None = None
) -> NoReturn:
    def reading(chosen: list[int]) -> dict[str, object]:
        names = [table.names[column] for column in chosen]
        return {"columns": {"passengers": names if len(names) > 1 else names[0]}}

    choices = [(f"Count {table.called(column)}", reading([column])) for column in columns]
    if len(columns) < 2:
        cause = (
            f"no column surely counts 'passengers'. The columns are {table.listed(table.filled)}."
        )
        report.ask("missing_column", cause, [*choices, _ONE_PER_ROW], table.header_row)
    parts = together or [column for column in columns if not _is_sum(table.header.at(column))]
    if all(span_in(table.header.at(column)) for column in parts) and len(parts) > 1:
        choices.insert(0, (f"Read {table.listed(parts)} by the clock", reading(parts)))
    cause = f"the columns {table.listed(columns)} may each count the passengers."
    report.ask("ambiguous_columns", cause, choices, table.header_row)
