"""Demand by the clock: the part of each row that falls in the incident becomes a row in minutes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any, Self
from zoneinfo import ZoneInfo

from service.schemas import limits
from service.schemas.faults import Faults, Path, pointer
from service.schemas.formats import DAYS, seconds_of
from solver.notices import Notice

Json = Mapping[str, Any]
# From and until, in minutes of the incident, and the share of the row's passengers.
Part = tuple[float, float, float]

CLOCK_KEYS = ("days", "from_time", "until_time")
NEEDED_KEYS = {
    "starts_at": "when the incident begins, such as 2026-03-02T08:15:00+08:00",
    "duration_minutes": "how long the line stays closed",
}
_DAY_SECONDS = 86_400


class Incident:
    """The hours of an incident, on the clock that the offset of `starts_at` gives."""

    def __init__(self, scenario: Json) -> None:
        self.start = datetime.fromisoformat(scenario["starts_at"])
        self.minutes = scenario["duration_minutes"]
        midnight = self.start.replace(hour=0, minute=0, second=0, microsecond=0)
        self._start_second = (self.start - midnight).total_seconds()
        self._parts: dict[object, list[Part]] = {}

    @classmethod
    def of(cls, scenario: Json) -> Self | None:
        return cls(scenario) if all(key in scenario for key in NEEDED_KEYS) else None

    def takes(self, row: Json) -> bool:
        return "from_time" not in row or bool(self._parts_of(row))

    def in_minutes(self, rows: Iterable[Json]) -> Iterator[Json]:
        for row in rows:
            if "from_time" not in row:
                yield row
                continue
            for first, last, share in self._parts_of(row):
                yield {
                    "from": row["from"],
                    "to": row["to"],
                    "passengers": _clean(row["passengers"] * share),
                    "from_minute": first,
                    "until_minute": last,
                }

    def _parts_of(self, row: Json) -> list[Part]:
        when = row["from_time"], row["until_time"], tuple(row.get("days", DAYS))
        if when not in self._parts:
            self._parts[when] = list(self._overlaps(*when))
        return self._parts[when]

    def _overlaps(self, from_time: str, until_time: str, days: tuple[str, ...]) -> Iterator[Part]:
        """Yesterday's service day reaches into the small hours, and a day's incident tomorrow's."""
        end = 60 * self.minutes
        for day in (-1, 0, 1):
            if DAYS[(self.start.weekday() + day) % 7] not in days:
                continue
            midnight = day * _DAY_SECONDS - self._start_second
            opens, closes = midnight + seconds_of(from_time), midnight + seconds_of(until_time)
            first, last = max(opens, 0), min(closes, end)
            if first < last:
                yield _clean(first / 60), _clean(last / 60), (last - first) / (closes - opens)
            elif opens == closes and 0 <= opens < end:
                yield _clean(opens / 60), _clean(opens / 60), 1

    def no_demand(self) -> Notice:
        end = self.start + timedelta(minutes=self.minutes)
        detail = (
            f"No row of demand by the clock falls on {self.start:%A} from {self.start:%H:%M} to "
            f'{end:%H:%M}. The offset of "starts_at" gives the clock: check it, and the days.'
        )
        return Notice("no_demand_then", detail, "/starts_at")

    def wrong_clock(self, zone: str | None) -> Iterator[Notice]:
        """Programs tend to send UTC, which would take the ridership of another hour."""
        if zone and (local := self.start.astimezone(ZoneInfo(zone))).time() != self.start.time():
            detail = (
                f'Demand is taken from {self.start:%H:%M}, by the offset of "starts_at", but the '
                f"agency's clocks then show {local:%H:%M}. If the demand is by those, write "
                f"{local.isoformat(timespec='seconds')}."
            )
            yield Notice("clock_offset", detail, "/starts_at")


def check_clock_row(row: Json, at: Path, faults: Faults) -> None:
    """`row` has some of the clock's keys."""
    for key in ("from_time", "until_time"):
        if key not in row:
            detail = 'Demand by the clock needs both "from_time" and "until_time".'
            faults.add_unless_faulty((*at, key), "missing", detail)
    for key in ("from_minute", "until_minute"):
        if key in row:
            faults.add((*at, key), "invalid_value", "Give minutes or times of day, not both.")
    # Clean times of day sort as text.
    if (until := row.get("until_time")) and until < row.get("from_time", ""):
        detail = f'Expected a time no earlier than "from_time", {row["from_time"]}.'
        if seconds_of(until) + _DAY_SECONDS <= 3600 * limits.SERVICE_DAY_HOURS:
            detail += f' For the next morning, write "{int(until[:2]) + 24}{until[2:]}".'
        faults.add((*at, "until_time"), "invalid_value", detail)


def cut_to_incident(scenario: dict[str, Any], at: Path, faults: Faults) -> list[Notice]:
    """Leaves the scenario with demand in minutes alone, and returns the warnings.

    A row that is None is of other hours, or faulty.
    """
    demand = scenario.get("demand", ())
    if all(row is not None and "from_time" not in row for row in demand):
        return []
    rows = [row for row in demand if row is not None]
    if (incident := Incident.of(scenario)) is None:
        if any("from_time" in row for row in rows):
            for key, meaning in NEEDED_KEYS.items():
                if key not in scenario:
                    detail = f'Demand by the clock needs "{key}": {meaning}.'
                    faults.add_unless_faulty((*at, key), "missing", detail)
        return []
    if any((fault.pointer or "").startswith(pointer((*at, "demand"))) for fault in faults.found):
        return []
    scenario["demand"] = list(incident.in_minutes(rows))
    warnings = list(incident.wrong_clock(scenario.get("agency", {}).get("timezone")))
    if not any("from_time" in row and incident.takes(row) for row in rows):
        warnings.append(incident.no_demand())
    return warnings


def _clean(number: float) -> float:
    """As the schema would read it, so that the job's scenario is the same when posted again."""
    return int(number) if number == int(number) else number
