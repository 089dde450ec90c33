"""A demand file to the scenario's `demand`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

from service.schemas import limits
from service.spreadsheets import words
from service.spreadsheets.cells import headers
from service.spreadsheets.cells.days import DAY_NAMES, EVERY_DAY, Days
from service.spreadsheets.cells.numbers import Quantity
from service.spreadsheets.cells.places import Places, entries
from service.spreadsheets.cells.times import clock_text
from service.spreadsheets.demand.clock import Clock
from service.spreadsheets.demand.settling import ADD, settle_list
from service.spreadsheets.reading import FIRST_ROWS
from service.spreadsheets.tables.pairs import Pair, PairFile, listed_pairs, open_pairs
from service.spreadsheets.tables.repeats import one_value_each
from service.spreadsheets.tables.table import Table
from service.spreadsheets.upload import Report, Upload

_FILE = PairFile(
    words.DEMAND,
    Quantity("passengers"),
    extras=(Quantity("from_minute"), Quantity("until_minute")),
    adds_up=True,
)
Trip = dict[str, Any]


class _Timed(NamedTuple):
    origin: str
    destination: str
    days: Days
    start: int
    end: int


def read_demand(upload: Upload, scenario: Mapping[str, Any], report: Report) -> dict[str, Any]:
    places = Places("station", entries(scenario, "stations").items())
    found = open_pairs(upload, _FILE, places, report)
    if isinstance(found, Table):
        sets = settle_list(found, places, report)
        pairs = _checked(listed_pairs(found, _FILE, places, report), report)
        if sets > 1:
            pairs = (pair._replace(value=pair.value / sets) for pair in pairs)
        if Clock.is_needed(found):
            demand = _by_the_clock(pairs, found, report)
        else:
            demand = _by_minutes(_as_counts(pairs, found, report), report)
    else:
        if any(map(headers.spans_a_day, found.titles)):
            _warn_of_crowd(None, report)
        cells = (Pair(*cell, extras={}) for cell in found.values())
        demand = _by_minutes(_checked(cells, report), report)
    report.account.total = _rounded(sum(trip["passengers"] for trip in demand))
    report.account.preview = demand[:FIRST_ROWS]
    return {"demand": demand}


def _checked(pairs: Iterable[Pair], report: Report) -> Iterator[Pair]:
    is_empty = True
    for pair in pairs:
        is_empty = False
        if pair.value > limits.PASSENGERS:
            cause = f"a scenario may have at most {limits.PASSENGERS:,} passengers."
            report.fault("out_of_range", cause, pair.row.number)
        if pair.extras.get("until_minute", float("inf")) < pair.extras.get("from_minute", 0):
            report.fault("out_of_range", "until_minute comes before from_minute.", pair.row.number)
        # A matrix is full of zeros that the same demand as a list would not have.
        if pair.value:
            yield pair
    report.raise_faults()
    if is_empty:
        report.refuse("empty_file", "there is a header, but no trips below it.")


def _as_counts(pairs: Iterator[Pair], table: Table, report: Report) -> Iterator[Pair]:
    """A rate for an hour is no crowd that waits at minute 0."""
    head = table.header.at(table.amounts[0]) if table.amounts else ""
    if headers.is_hourly_rate(head):
        cause = (
            f"{table.called(table.amounts[0])} is a rate, so it was taken to hold for each row's "
            "minutes; without until_minute, for one hour."
        )
        report.warn("hourly_rate", cause, table.header_row)
        return map(_over_its_minutes, pairs)
    is_dated = any(headers.clock_hint(table.header.at(c)) in ("date", "days") for c in table.unused)
    is_long = is_dated or headers.is_peak_hour(head) or headers.spans_a_day(head)
    if is_long and "until_minute" not in table.columns:
        _warn_of_crowd(table.header_row, report)
    return pairs


def _warn_of_crowd(row: int | None, report: Report) -> None:
    cause = "the counts may be those of an hour or a day, but were all taken to wait at the start."
    report.warn("no_time", f"{cause} To spread them, list them with times or until_minute.", row)


def _over_its_minutes(pair: Pair) -> Pair:
    start = pair.extras.get("from_minute", 0)
    end = pair.extras.get("until_minute", start + 60)
    value = _rounded(pair.value * (end - start) / 60) if end > start else pair.value
    return pair._replace(value=value, extras=pair.extras | {"until_minute": end})


def _by_minutes(pairs: Iterable[Pair], report: Report) -> list[Trip]:
    joins = report.reading.one_per_row or report.reading.repeats
    demand: list[Trip] = []
    first: dict[tuple[object, ...], tuple[int, Trip]] = {}
    for pair in pairs:
        trip: Trip = {
            "from": pair.origin,
            "to": pair.destination,
            "passengers": pair.value,
        } | pair.extras
        key = (pair.origin, pair.destination, *pair.extras.items())
        row, earlier = first.setdefault(key, (pair.row.number, trip))
        if earlier is not trip and (joins or row == pair.row.number):
            earlier["passengers"] += pair.value
            continue
        if earlier is not trip:
            _warn_of_repeat(pair, row, report)
        demand.append(trip)
        if len(demand) > limits.DEMAND_ROWS:
            cause = f"a scenario may have at most {limits.DEMAND_ROWS:,} demand rows."
            report.refuse("too_many_rows", cause, pair.row.number)
    for trip in demand if joins else ():
        trip["passengers"] = _rounded(trip["passengers"])
    return demand


def _by_the_clock(pairs: Iterable[Pair], table: Table, report: Report) -> list[Trip]:
    clock = Clock(table, report)
    rates = {c for c in table.amounts if headers.is_hourly_rate(table.header.at(c))}
    may_repeat = report.reading.one_per_row or report.reading.repeats or clock.is_binned
    counts: defaultdict[_Timed, float] = defaultdict(float)
    first_rows: dict[_Timed, tuple[date | None, int]] = {}
    for pair in pairs:
        if (slot := clock.slot(pair.row, pair.column)) is None:
            continue
        hours = (slot.end - slot.start) / 60 if pair.column in rates else 1
        trip = _Timed(pair.origin, pair.destination, slot.days, slot.start, slot.end)
        counts[trip] += pair.value * slot.share * hours
        # A date's rows mostly stand together, so only the last date's are kept in mind.
        if trip not in first_rows or first_rows[trip][0] != slot.date:
            first_rows[trip] = slot.date, pair.row.number
        elif not may_repeat and (row := first_rows[trip][1]) != pair.row.number:
            _warn_of_repeat(pair, row, report)
        if len(counts) > limits.DEMAND_ROWS:
            _ask_for_fewer(table, pair.row.number, report)
    first_rows.clear()
    if not (report.reading.repeats or report.reading.one_per_row):
        _ask_if_overlapping(counts, table, report)
    return [_clock_row(trip, _rounded(count)) for trip, count in counts.items()]


def _ask_for_fewer(table: Table, row: int, report: Report) -> NoReturn:
    cause = (
        f"a scenario may have at most {limits.DEMAND_ROWS:,} demand rows. Choose days or hours: "
        "`where` takes a list of values."
    )
    columns = (table.columns[f] for f in ("date", "days", "from_time") if f in table.columns)
    choices = next((found for c in columns if len(found := one_value_each(table, c)) > 1), [])
    report.ask("too_many_rows", cause, choices, row)


def _clock_row(trip: _Timed, passengers: float) -> Trip:
    row: Trip = {"from": trip.origin, "to": trip.destination, "passengers": passengers}
    if trip.days != EVERY_DAY:
        row["days"] = [DAY_NAMES[day] for day in sorted(trip.days)]
    row["from_time"], row["until_time"] = clock_text(trip.start), clock_text(trip.end)
    return row


def _ask_if_overlapping(trips: Iterable[_Timed], table: Table, report: Report) -> None:
    """A row for the whole day or week, beside its parts, would count its people twice."""
    if _overlap(_Timed("", "", *when) for when in {trip[2:] for trip in trips}) is None:
        return
    if (found := _overlap(trips)) is not None:
        one, other = (_clock_row(trip, 0) for trip in found)
        spans = (
            f"{', '.join(row.get('days', ['every day']))} {row['from_time']} to {row['until_time']}"
            for row in (one, other)
        )
        cause = (
            f"{one['from']} to {one['to']} has rows that overlap, so one may be part of the "
            f"other: {'; '.join(spans)}. Choose the rows to read with `where`."
        )
        field = "days" if found[0].days != found[1].days else "from_time"
        column = table.columns.get(field)
        choices = [] if column is None else one_value_each(table, column)
        report.ask("ambiguous_rows", cause, [*choices, ADD])


def _overlap(trips: Iterable[_Timed]) -> tuple[_Timed, _Timed] | None:
    by_day = defaultdict(list)
    for trip in trips:
        for day in trip.days:
            by_day[trip.origin, trip.destination, day].append(trip)
    for listed in by_day.values():
        for earlier, later in pairwise(sorted(listed, key=lambda trip: trip.start)):
            if later.start < earlier.end:
                return earlier, later
    return None


def _warn_of_repeat(pair: Pair, first_row: int, report: Report) -> None:
    cause = f"{pair.origin} to {pair.destination} is also in row {first_row}. Both count."
    report.warn("repeated_pair", cause, pair.row.number)


def _rounded(count: float) -> float:
    """Without the noise that sums of fractions gather."""
    count = round(count, 6)
    return int(count) if count % 1 == 0 else count
