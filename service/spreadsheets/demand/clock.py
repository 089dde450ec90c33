"""When the trips of each row are made: on which days of the week, and from when until when."""

import calendar
import math
from collections import Counter
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import DAY_NAMES, EVERY_DAY, Days, dates_in, days_in, month_in
from service.spreadsheets.cells.times import DAY_MINUTES, LAST_MINUTE, Span, span_in
from service.spreadsheets.demand.clock_columns import FIELDS, weekday_columns
from service.spreadsheets.sheet import Cell, Row, label, sample
from service.spreadsheets.tables.table import Table
from service.spreadsheets.upload import Choice, Report, quoted

# Single trips, which start at any minute, are counted by the quarter of an hour.
QUARTER_MINUTES = 15
_EXAMPLES = {
    "date": "a date such as 2030-01-07",
    "days": "a day such as Monday, Mon-Fri or weekend",
    "from_time": "a time up to 30:00, such as 8, 08:00 or 07:00-09:00",
    "until_time": "a time up to 30:00, such as 09:00",
}


class Slot(NamedTuple):
    """A count in this slot is `share` of an ordinary such day's: a quarter, of four Mondays."""

    days: Days
    start: int
    end: int
    date: date | None
    share: float


class Clock:
    """Reads one table's dates and times. What needs the whole column is settled first."""

    def __init__(self, table: Table, report: Report) -> None:
        self._table, self._report, self._reading = table, report, report.reading
        self._columns = [table.columns.get(field) for field in FIELDS]
        self._known: dict[tuple[Cell, ...], Slot | None] = {}
        self._heads = _spans_in_headers(table)
        self._dates = self._read_dates()
        self._weekdays = Counter(day.weekday() for day in set(self._dates.values()))
        self._monday = self._find_monday()
        self.is_binned = False
        self._slot_minutes = self._find_slot_minutes()
        self._months = self._find_months()
        self._warn()

    @staticmethod
    def is_needed(table: Table) -> bool:
        return bool(table.columns.keys() & FIELDS or _spans_in_headers(table))

    def slot(self, row: Row, amount: int | None) -> Slot | None:
        """Of the count in the column `amount`; or None, with a fault or a warning reported."""
        cells = [row.at(column) for column in self._columns]
        if amount in self._heads:
            cells[2:] = self._table.header.at(amount), ""
        if (key := tuple(cells)) not in self._known:
            self._known[key] = self._read(dict(zip(FIELDS, cells, strict=True)), row.number)
        return self._known[key]

    def _read(self, cells: dict[str, Cell], row: int) -> Slot | None:
        day = self._dates.get(cells["date"])
        found = {
            "date": day,
            "days": self._days(cells["days"]),
            "from_time": span_in(cells["from_time"]),
            "until_time": span_in(cells["until_time"]),
        }
        for field, column in zip(FIELDS, self._columns, strict=True):
            if column is not None and found[field] is None and not self._may_lack(field, cells):
                self._report_unread(field, cells[field], row)
                return None
        days = Days([day.weekday()]) if day else self._days(cells["days"])
        if days is not None and not days:
            cause = f"the rows of {quoted(cells['days'])} are of no weekday, and were skipped."
            self._report.warn("row_skipped", cause, row)
            return None
        start, end = self._window(span_in(cells["from_time"]), span_in(cells["until_time"]))
        if start < 0 or end > LAST_MINUTE:
            cause = f"{quoted(cells['from_time'])} gives a time outside 00:00 to 30:00."
            self._report.fault("out_of_range", cause, row)
            return None
        times = self._weekdays[day.weekday()] if day else self._days_a_month(days or EVERY_DAY)
        return Slot(days or EVERY_DAY, start, end, day, 1 / times)

    def _may_lack(self, field: str, cells: dict[str, Cell]) -> bool:
        """A timestamp may leave out the time 00:00."""
        return field == "from_time" and bool((found := dates_in(cells[field]))[0]) and not found[1]

    def _report_unread(self, field: str, cell: Cell, row: int) -> None:
        text = words.folded(str(cell))
        if words.is_total(text) or text in ("all day", "daily", "全天"):
            self._report.warn("row_skipped", f"{quoted(cell)} marks totals: skipped.", row)
        elif cell == "":
            self._report.fault("empty_cell", f"{field} is empty. Fill it in.", row)
        else:
            cause = f"{field} is {quoted(cell)}, but must be {_EXAMPLES[field]}."
            self._report.fault("not_a_time", cause, row)

    def _window(self, first: Span | None, last: Span | None) -> tuple[int, int]:
        if first is None and last is None and "from_time" not in self._table.columns:
            return 0, DAY_MINUTES
        start = first.start if first else 0
        if last is not None:
            end = last.start + (last.start % 5 == 4 and last.start - start > 1)
            return start, end if end > start else end + DAY_MINUTES
        if first is not None and first.end is not None:
            return start, first.end
        if headers.is_hour_ending(self._table.header.at(self._columns[2])):
            start = (start or DAY_MINUTES) - self._slot_minutes
        elif self.is_binned:
            start -= start % self._slot_minutes
        return start, start + self._slot_minutes

    def _days(self, cell: Cell) -> Days | None:
        if self._monday is not None and label(cell) in tuple("01234567"):
            return Days([(int(label(cell)) - self._monday) % 7])
        return days_in(cell)

    def _cells(self, field: str) -> list[Cell]:
        column = self._table.columns.get(field)
        return [] if column is None else self._table.values(column)

    def _read_dates(self) -> dict[Cell, date]:
        """01/02 is settled by the sender, by a 13/02, or by a column of weekdays."""
        found = {cell: dates for cell in self._cells("date") if (dates := dates_in(cell)[0])}
        orders = [self._reading.dates_are] if self._reading.dates_are else []
        both = ("day_first", "month_first")
        orders = orders or [o for o in both if all(o in dates for dates in found.values())]
        doubtful = (c for c, dates in found.items() if len({*dates.values()}) > 1)
        if len(orders) != 1 and (cell := next(doubtful, None)) is not None:
            orders = [order for order in orders if self._fits_weekdays(order, found)]
            if len(orders) != 1:
                self._ask_order(cell, found[cell])
        order = orders[0] if orders else both[0]
        return {cell: dates[order] for cell, dates in found.items() if order in dates}

    def _fits_weekdays(self, order: str, found: dict[Cell, dict[str, date]]) -> bool:
        return all(
            dates[order].weekday() in days
            for column in weekday_columns(self._table)
            for row in sample(self._table.rows)
            if (dates := found.get(self._table.cell(row, "date")))
            and (days := days_in(row.at(column)))
        )

    def _ask_order(self, cell: Cell, dates: dict[str, date]) -> None:
        choices: list[Choice] = [
            (f"Read it as {day:%A}, {day.day} {day:%B}", {"dates_are": order})
            for order, day in dates.items()
        ]
        cause = f"the date {quoted(cell)} may have its day or its month first."
        self._report.ask("ambiguous_date", cause, choices, self._row_of("date", cell))

    def _find_monday(self) -> int | None:
        numbers = {label(cell) for cell in self._cells("days")}.intersection("01234567")
        if not numbers or self._reading.monday_is is not None:
            return self._reading.monday_is
        choices: list[Choice] = [
            ("Monday is 1", {"monday_is": 1}),
            ("Sunday is 1", {"monday_is": 2})
            if "7" in numbers
            else ("Monday is 0", {"monday_is": 0}),
        ]
        if not numbers & {"0", "7"}:
            choices.append(("Sunday is 1", {"monday_is": 2}))
        cause = "the days of the week are numbers, and programs count them differently."
        return self._report.ask("ambiguous_date", cause, choices, self._table.header_row)

    def _find_slot_minutes(self) -> int:
        """How long a row lasts that gives only its start: until the next one could."""
        spans = [*self._heads.values(), *map(span_in, self._cells("from_time"))]
        moments = [span for span in spans if span and span.end is None]
        starts = sorted({span.start for span in moments})
        told = self._reading.slot_minutes
        if not starts or "until_time" in self._table.columns:
            return told or 60
        step = math.gcd(60, *starts)
        if step < 5 or (self._reading.one_per_row and not all(span.bare for span in moments)):
            self.is_binned = True
            return told or (QUARTER_MINUTES if step < 60 or len(starts) < 6 else 60)
        gap = min((later - start for start, later in pairwise(starts)), default=0)
        head = self._table.header.at(self._columns[2])
        says_hours = step == 60 and (headers.is_hour(head) or all(m.bare for m in moments))
        if told or says_hours or gap == step:
            return told or step
        regular = gap and all((start - starts[0]) % gap == 0 for start in starts)
        lengths = (step, gap) if regular and gap <= 240 and starts[-1] + gap <= LAST_MINUTE else ()
        choices: list[Choice] = [(f"Each is {m} minutes", {"slot_minutes": m}) for m in lengths]
        if len(starts) > 2 and choices:
            cause = (
                f"the rows start {gap} minutes apart or more, and do not say how long they last."
            )
            self._report.ask("ambiguous_time", cause, choices, self._table.header_row)
        cause = f"the rows do not say when they end, so each was taken to last {step} minutes."
        cause += " If they do not, add a column until_time."
        self._report.warn("slot_guessed", cause, self._table.header_row, choices[1:])
        return step

    def _find_months(self) -> list[tuple[int, int]]:
        """The months whose totals the counts are. A table that names a month may hold either."""
        table, told = self._table, self._reading.counts_per
        column = next((c for c in table.unused if table.mostly(c, month_in)), None)
        months = [] if column is None else [m for c in table.values(column) if (m := month_in(c))]
        if told == "month" and (not months or self._dates):
            cause = "counts per month need a column of months such as 2030-01, and none of dates."
            self._report.refuse("missing_column", cause, table.header_row)
        said = told or any(headers.is_average(table.header.at(c)) for c in table.amounts)
        if not (said or self._dates) and (months or any(map(headers.is_month, table.header.cells))):
            cause = "the table names a month, and its counts were taken as those of one day."
            other: list[Choice] = [("If they are the month's totals", {"counts_per": "month"})]
            cause += "" if months else " If they are the month's totals, divide them."
            self._report.warn("may_be_monthly", cause, table.header_row, other if months else [])
        return months if told == "month" else []

    def _days_a_month(self, days: Days) -> float:
        counts = [
            sum(
                bool(week[day])
                for week in calendar.Calendar().monthdayscalendar(*m)
                for day in days
            )
            for m in self._months
        ]
        return sum(counts) / len(counts) if counts else 1

    def _warn(self) -> None:
        warn, row = self._report.warn, self._table.header_row
        if several := [
            f"{n} of {DAY_NAMES[d]}" for d, n in sorted(self._weekdays.items()) if n > 1
        ]:
            cause = f"several dates of one weekday were averaged: {', '.join(several)}."
            warn("dates_averaged", f"{cause} A date without a row for a trip counts as 0.", row)
        if not self._heads and not self._table.columns.keys() & {"from_time", "until_time"}:
            cause = "the rows give no time, so each was spread from 00:00 to 24:00."
            warn("whole_day", f"{cause} A peak hour has far more than its even share.", row)
        hours = set(map(label, self._cells("from_time")))
        is_ending = headers.is_hour_ending(self._table.header.at(self._columns[2]))
        if {"1", "24"} <= hours and "0" not in hours and not is_ending:
            cause = "the hours run from 1 to 24, and 8 was taken as 08:00 to 09:00."
            warn("slot_guessed", f"{cause} If it ends at 08:00, head it 'hour ending'.", row)
        if any((span := span_in(cell)) and span.in_utc for cell in self._cells("from_time")[:50]):
            cause = "the times are marked as UTC, and were taken as they stand for the local clock."
            warn("times_in_utc", cause, row)

    def _row_of(self, field: str, cell: Cell) -> int:
        return next(row.number for row in self._table.rows if self._table.cell(row, field) == cell)


def _spans_in_headers(table: Table) -> dict[int, Span]:
    """A table may have a column of counts for each hour."""
    spans = {column: span_in(table.header.at(column)) for column in table.amounts}
    found = {column: span for column, span in spans.items() if span}
    is_year = any(len(label(table.header.at(c))) == 4 and s.bare for c, s in found.items())
    if len(found) < len(spans) or "from_time" in table.columns or (is_year and len(found) < 6):
        return {}
    return {} if table.columns.keys() & {"from_minute", "until_minute"} else found
