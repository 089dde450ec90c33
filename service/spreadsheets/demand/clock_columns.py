"""Which columns of a list of trips say when they are made."""

from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import dates_in, days_in
from service.spreadsheets.cells.times import span_in
from service.spreadsheets.sheet import Cell, label
from service.spreadsheets.tables.repeats import Repeats
from service.spreadsheets.tables.table import Table
from service.spreadsheets.upload import Choice, Report

FIELDS = ("date", "days", "from_time", "until_time")
_MINUTES = ("from_minute", "until_minute")


def choose_clock_columns(table: Table, report: Report) -> None:
    """A column counts where its header hints at the clock and its cells bear that out."""
    told, columns = report.reading.columns, table.columns
    if "days" in columns and _holds_dates(table, columns["days"]):
        columns.setdefault("date", columns.pop("days"))
    if columns.keys() & _MINUTES:
        if columns.keys() & FIELDS:
            cause = "rows go either by minutes or by the clock, and the reading names both."
            report.refuse("ambiguous_columns", cause, table.header_row)
        return
    found: dict[str, list[int]] = {field: [] for field in FIELDS}
    for column in table.unused:
        hint = headers.clock_hint(table.header.at(column))
        for field in _fields_of(table, column, hint) if hint else ():
            found[field].append(column)
    # Of an hour and its quarters, the finer. Of an hour and a timestamp that agree, the hour.
    found["from_time"].sort(key=lambda c: (-_moments(table, c), _holds_dates(table, c)))
    if report.reading.one_per_row:
        found["until_time"].clear()  # It is when the trip ended.
    for field in ("from_time", "until_time"):
        if found[field] and field not in told:
            columns[field] = found[field][0]
    if "from_time" not in columns and "until_time" not in told:
        columns.pop("until_time", None)
    if "from_time" in columns and _holds_dates(table, columns["from_time"]):
        found["date"].insert(0, columns["from_time"])
    if not (told.get("date") or told.get("days")):
        _choose_day(table, *(found[f] if f not in told else [] for f in ("date", "days")))


def adopt(table: Table, repeats: Repeats, report: Report) -> bool:
    """Takes a column of dates, days or times that tells rows apart, whatever its header says."""
    if table.columns.keys() & _MINUTES:
        return False
    for column in repeats.telling:
        head = table.header.at(column)
        for field in _fields_of(table, column, None):
            may_be_a_duration = field == "from_time" and not _holds_dates(table, column)
            if may_be_a_duration and (report.reading.one_per_row or headers.is_property(head)):
                continue
            rivals = {field} if field == "from_time" else {"date", "days"}
            if not rivals & table.columns.keys() and field not in report.reading.columns:
                table.columns[field] = column
        if column in table.columns.values():
            return True
    return False


def as_hours(table: Table, repeats: Repeats) -> list[Choice]:
    """Bare numbers may be hours, but need the sender's word."""
    if table.columns.keys() & {"from_time", *_MINUTES}:
        return []
    return [
        (f"Read {table.called(c)} as the time", {"columns": {"from_time": table.names[c]}})
        for c in repeats.telling
        if table.mostly(c, span_in)
    ][:2]


def weekday_columns(table: Table) -> list[int]:
    return [column for column in table.filled if table.mostly(column, _is_days)]


def _fields_of(table: Table, column: int, hint: str | None) -> list[str]:
    def is_time(cell: Cell) -> bool:
        span = span_in(cell)
        if span is None or not span.bare or hint == "hour":
            return span is not None
        return hint == "until" or (hint == "time" and span.end is not None)

    if hint == "until":
        return ["until_time"] if table.mostly(column, is_time) else []
    if _holds_dates(table, column):
        # A date often comes with the time 00:00.
        has_times = table.mostly(column, span_in) and any(
            (span := span_in(cell)) and span.start for cell in table.values(column)
        )
        return ["date", "from_time"] if has_times else ["date"]
    if table.mostly(column, _is_days) or (
        headers.is_weekday(table.header.at(column))
        and hint == "days"
        and table.mostly(column, lambda cell: label(cell) in tuple("01234567"))
    ):
        return ["days"]
    return ["from_time"] if table.mostly(column, is_time) else []


def _choose_day(table: Table, dates: list[int], days: list[int]) -> None:
    """A date says more than a weekday, unless it only stands for the month of a day's type."""
    if dates and days:
        pairs = {(str(row.at(dates[0]))[:10], row.at(days[0])) for row in table.rows}
        pairs = {pair for pair in pairs if "" not in pair}
        if len(pairs) > len(dict(pairs)) and table.columns.get("from_time") != dates[0]:
            dates = []
    field, found = ("date", dates) if dates else ("days", days)
    by_the_hour = "from_time" in table.columns or any(
        span_in(table.header.at(column)) for column in table.amounts
    )
    # One date, and no time, labels the table and says nothing of when its people come.
    if found and (by_the_hour or len(table.values(found[0])) > 1):
        table.columns[field] = found[0]


def _is_days(cell: Cell) -> bool:
    return days_in(cell) is not None


def _holds_dates(table: Table, column: int) -> bool:
    return table.mostly(column, lambda cell: dates_in(cell)[0])


def _moments(table: Table, column: int) -> int:
    return len({span.start for cell in table.values(column) if (span := span_in(cell))})
