"""Settles how a list of trips is read: its columns, its rows, and what its repeats mean."""

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.places import Places
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.demand.clock_columns import adopt, as_hours, choose_clock_columns
from service.spreadsheets.demand.counts import choose_counts, count_columns
from service.spreadsheets.tables.ends import choose_ends
from service.spreadsheets.tables.repeats import ask_which_rows, find_repeats, sets_of_rows
from service.spreadsheets.tables.table import (
    Table,
    account_for_columns,
    claims,
    keep_data_rows,
    surest,
    unread,
    warn_of_unused,
)
from service.spreadsheets.upload import Choice, Report

ADD: Choice = ("Add them up", {"repeats": "add"})
_AVERAGE: Choice = ("Average them", {"repeats": "average"})


def settle_list(table: Table, places: Places, report: Report) -> int:
    """Chooses the columns and the rows. Gives the number of sets of rows to average over."""
    try:
        choose_ends(table, words.DEMAND, places, report)
        _choose_minutes(table, report)
        choose_clock_columns(table, report)
        counts = {*table.amounts, *count_columns(table)}
        minutes = {table.columns.get("from_minute"), table.columns.get("until_minute")}
        labels = [c for c in table.filled if c not in minutes and not _is_count(table, c, counts)]
        choose_counts(table, report)
        keep_data_rows(table, set(labels).difference(table.amounts), report)
        sets = _settle_repeats(table, [c for c in counts if c not in labels], report)
    finally:
        account_for_columns(table, "passengers", report)
    warn_of_unused(table.header, unread(table, report), report)
    return sets


def _choose_minutes(table: Table, report: Report) -> None:
    told = report.reading.columns
    if told.get("from_time") or told.get("until_time"):
        return
    for name, ranked in claims(table, words.DEMAND).items():
        if name in ("from_minute", "until_minute") and name not in told:
            column = surest(table, name, ranked, report)
            # "Until" alone may as well head times of day.
            is_clock = headers.tokens(table.header.at(column)) == ("until",) and table.mostly(
                column, lambda cell: (span := span_in(cell)) and not span.bare
            )
            if not is_clock:
                table.columns[name] = column


def _is_count(table: Table, column: int, numeric: set[int]) -> bool:
    head = table.header.at(column)
    return column in numeric and (headers.is_count(head) or headers.is_period(head))


def _settle_repeats(table: Table, other_counts: list[int], report: Report) -> int:
    reading = report.reading
    repeats = find_repeats(table, other_counts, counted=reading.repeats == "average")
    while adopt(table, repeats, report):
        repeats = find_repeats(table, other_counts, counted=reading.repeats == "average")
    if reading.repeats == "average":
        sets = sets_of_rows(table, repeats)
        cause = (
            f"repeated trips were averaged over {sets:,} sets of rows. A missing row counts as 0."
        )
        report.warn("rows_averaged", cause)
        return sets
    if repeats.telling and not (reading.repeats or reading.one_per_row):
        ask_which_rows(table, repeats, report, as_hours(table, repeats), [ADD, _AVERAGE])
    return 1
