"""From trips and their stop times to patterns: the different sequences of stops of each route."""

import struct
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise
from operator import itemgetter

from service.gtfs.importing import limits
from service.gtfs.importing.archive import Archive
from service.gtfs.importing.cells import read_id
from service.gtfs.importing.report import CHOOSE_ROUTES, Report, quoted
from service.gtfs.importing.routes import Route

Pattern = tuple[str, ...]

_CALL = struct.Struct("IH")  # a call's stop_sequence, and the number of its stop
_TRIP_BYTES = 100  # what a trip takes in memory, besides its id and its calls
_REMEMBERED_CALLS = 50_000


@dataclass(frozen=True)
class Timetable:
    """For each route's id, its patterns with their numbers of trips."""

    patterns: dict[str, Counter[Pattern]]
    rows: int


def read_timetable(archive: Archive, routes: Sequence[Route]) -> Timetable:
    trips = _Trips(archive.report)
    trips.read_ids(archive, {route.id for route in routes})
    stops = trips.read_calls(archive)
    patterns: dict[str, Counter[Pattern]] = defaultdict(Counter)
    rows = total = 0
    for (route, packed), count in Counter(zip(trips.routes, trips.calls, strict=True)).items():
        calls = sorted(set(_CALL.iter_unpack(packed)))
        if any(a[0] == b[0] for a, b in pairwise(calls)):
            trip = next(key for key, at in trips.numbers.items() if trips.calls[at] == packed)
            cause = f"in stop_times.txt, trip {quoted(trip)} has two stops of one stop_sequence."
            archive.report.refuse("repeated_entry", cause)
        rows += count * len(calls)
        pattern = tuple(stops[stop] for _, stop in calls)
        if len(pattern) > 1:
            total += 0 if pattern in patterns[route] else len(pattern)
            archive.report.limit(total, limits.PATTERN_CALLS, "calls in their different trips")
            patterns[route][pattern] += count
    return Timetable(dict(patterns), rows)


class _Trips:
    """Each trip's route and packed calls. Trips that call alike share one copy of theirs."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.numbers: dict[str, int] = {}
        self.routes: list[str] = []
        self.calls: list[bytes] = []
        self._held_bytes = 0

    def read_ids(self, archive: Archive, wanted: set[str]) -> None:
        with archive.table("trips.txt", ("route_id", "trip_id")) as (rows, (route_at, trip_at)):
            for cell, group in groupby(rows, itemgetter(route_at)):
                if (route := read_id(cell, "route_id", self.report)) in wanted:
                    for row in group:
                        self._add(row[trip_at].strip(), sys.intern(route))
        self.calls = [b""] * len(self.routes)

    def _add(self, trip: str, route: str) -> None:
        if trip not in self.numbers:
            self._hold(sys.getsizeof(trip) + _TRIP_BYTES)
            self.numbers[trip] = len(self.routes)
            self.routes.append(route)
        elif self.routes[self.numbers[trip]] != route:
            self.report.refuse("repeated_entry", f"trips.txt has two trips {quoted(trip)}.")

    def read_calls(self, archive: Archive) -> list[str]:
        """Returns the stops' ids, by number. The rows may come in any order."""
        packer = _Packer(self.report)
        pack, numbers, calls = packer.__getitem__, self.numbers, self.calls
        shared: dict[bytes, bytes] = {}
        most = limits.TRIP_CALLS * _CALL.size
        needed = ("trip_id", "stop_sequence", "stop_id")
        with archive.table("stop_times.txt", needed, ("pickup_type", "drop_off_type")) as table:
            rows, (trip_at, *others) = table
            cells = itemgetter(*others)
            for trip, group in groupby(rows, itemgetter(trip_at)):
                if (number := numbers.get(trip.strip())) is None:
                    continue
                pieces = list(map(pack, map(cells, islice(group, limits.TRIP_CALLS + 1))))
                packed = b"".join(pieces)
                if calls[number]:
                    self._hold(len(packed))
                    calls[number] = packed = calls[number] + packed
                else:
                    if packed not in shared:
                        self._hold(len(packed) + _TRIP_BYTES)
                    calls[number] = shared.setdefault(packed, packed)
                if len(packed) > most or len(pieces) > limits.TRIP_CALLS:
                    cause = f"trip {quoted(trip)} has over {limits.TRIP_CALLS:,} stop times."
                    self.report.refuse("too_many", cause)
        return list(packer.stops)

    def _hold(self, size: int) -> None:
        self._held_bytes += size
        if self._held_bytes > limits.TIMETABLE_BYTES:
            cause = f"the routes to read have more trips than fit in memory. {CHOOSE_ROUTES}"
            self.report.refuse("too_many", cause)


class _Packer(dict[tuple[str, ...], bytes]):
    """A row's cells to a packed call. Most rows repeat an earlier one's, and run no Python."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.stops: dict[str, int] = {}

    def __missing__(self, cells: tuple[str, ...]) -> bytes:
        sequence, stop, pickup, drop_off = map(str.strip, cells)
        digits = sequence.removesuffix(".0")
        if not (digits.isdecimal() and len(digits) <= 10 and int(digits) < 2**32):
            cause = f"stop_times.txt has the stop_sequence {quoted(sequence)}: no whole number."
            self.report.refuse("invalid_value", cause)
        if not stop:
            self.report.refuse("empty_cell", "stop_times.txt has a row with no stop_id.")
        if pickup == drop_off == "1":  # the train only passes
            packed = b""
        else:
            number = self.stops.setdefault(read_id(stop, "stop_id", self.report), len(self.stops))
            self.report.limit(len(self.stops), limits.STOPS, "stops")
            packed = _CALL.pack(int(digits), number)
        if len(self) == _REMEMBERED_CALLS:
            self.clear()
        if sum(map(len, cells)) < 128:
            self[cells] = packed
        return packed
