"""Reads a feed into a scenario's stations, lines and agency."""

import io
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import IO, Any

from service.gtfs.importing.archive import Archive
from service.gtfs.importing.lines import Line, draw_lines
from service.gtfs.importing.patterns import Pattern, Timetable, read_timetable
from service.gtfs.importing.report import Report, quoted
from service.gtfs.importing.routes import Route, choose_routes, read_agency, read_routes
from service.gtfs.importing.services import Service, join_services
from service.gtfs.importing.stations import Station, find_stations
from service.gtfs.importing.stops import read_stops
from service.schemas import limits
from solver.notices import Notice, listing

MOST_OFFERS = 20


@dataclass(frozen=True)
class ImportedFeed:
    """`parts` are keys of a scenario, and `reading` says how the feed was read."""

    parts: dict[str, Any]
    warnings: list[Notice]
    reading: dict[str, Any]


def read_feed(
    source: bytes | IO[bytes], name: str = "gtfs", routes: Sequence[str] | None = None
) -> ImportedFeed:
    """The rail routes of a GTFS zip, or the `routes` with these ids.

    Raises ScenarioError, or its subclass FeedTooLarge. `name` is for the messages.
    """
    report = Report(name)
    archive = Archive(io.BytesIO(source) if isinstance(source, bytes) else source, report)
    available = read_routes(archive)
    chosen = choose_routes(available, routes, report)
    timetable = read_timetable(archive, chosen)
    patterns = [pattern for counted in timetable.patterns.values() for pattern in counted]
    stops = read_stops(archive, {stop for pattern in patterns for stop in pattern})
    station_of = find_stations(stops, patterns, report)

    by_id = {station.id: station for station in station_of.values()}
    positions = {key: station.position for key, station in by_id.items() if station.position}
    services = join_services(_services(chosen, timetable, station_of, report), positions, report)
    lines = draw_lines(services, positions, {key: s.name for key, s in by_id.items()})
    report.limit(len(lines), limits.LINES, "lines")
    report.limit(sum(len(line.stations) for line in lines), limits.LINE_STOPS, "stops on lines")
    stations = [by_id[key] for key in dict.fromkeys(s for line in lines for s in line.stations)]
    read = [route for service in services for route in service.routes]
    agency = read_agency(archive, read)

    _warn_of_stations(stations, report)
    _warn_of_lines(lines, by_id, report)
    parts = {"stations": list(map(_entry, stations)), "lines": [line.to_dict() for line in lines]}
    reading = {
        "routes": [route.id for route in read],
        "available": [{"id": r.id, "name": r.name, "type": r.type} for r in available.values()],
        "rows": timetable.rows,
        "stations": len(stations),
        "lines": len(lines),
        "turnbacks": {line.id: line.termini for line in lines},
    }
    return ImportedFeed(
        {**parts, **({"agency": agency} if agency else {})}, report.warnings, reading
    )


def _services(
    routes: Sequence[Route], timetable: Timetable, station_of: Mapping[str, Station], report: Report
) -> list[Service]:
    services, idle = [], []
    for route in routes:
        patterns = Counter[Pattern]()
        for stops, trips in timetable.patterns.get(route.id, {}).items():
            # A train that reverses calls at one station twice in a row.
            stations = tuple(key for key, _ in groupby(station_of[stop].id for stop in stops))
            if len(stations) > 1:
                patterns[stations] += trips
        if patterns:
            services.append(Service([route], patterns))
        else:
            idle.append(f"{quoted(route.id)} ({route.name})")
    cause = f"no trip runs between two stations on these routes: {listing(idle)}."
    if not services:
        report.refuse("no_trips", cause)
    if idle:
        report.warn("route_without_trips", f"{cause} They were left out.")
    return services


def _entry(station: Station) -> dict[str, Any]:
    position = station.position._asdict() if station.position else {}
    platforms = sorted(stop.id for stop in station.platforms)
    return {"id": station.id, "name": station.name, **position, "gtfs_stops": platforms}


def _warn_of_stations(stations: Sequence[Station], report: Report) -> None:
    if unplaced := [station.name for station in stations if not station.position]:
        report.warn("no_position", f"these stations have no position: {listing(unplaced)}.")
    names = Counter(station.name for station in stations)
    if repeated := [name for name, count in names.items() if count > 1]:
        cause = f"each of these names stands for several stations: {listing(repeated)}."
        report.warn("repeated_name", f"{cause} A table must give their ids.")


def _warn_of_lines(lines: Sequence[Line], stations: Mapping[str, Station], report: Report) -> None:
    turning = [line for line in lines if set(line.termini) - {line.stations[0], line.stations[-1]}]
    for line in turning[:MOST_OFFERS]:
        termini = listing((f"{stations[s].name} ({s})" for s in line.termini), most=20)
        cause = (
            f"trips of line {line.name} start or end at {termini}. If trains can reverse only "
            f"there, list them as the turnbacks of line {quoted(line.id)}."
        )
        report.warn("turnbacks_offered", cause)
    if others := [line.name for line in turning[MOST_OFFERS:]]:
        cause = f"trips also turn within {listing(others)}. The feed's reading lists where."
        report.warn("turnbacks_offered", cause)
    lines_on: dict[frozenset[str], list[str]] = defaultdict(list)
    for line in lines:
        for hop in pairwise(line.stations):
            lines_on[frozenset(hop)].append(line.name)
    if sharing := dict.fromkeys(n for names in lines_on.values() if len(names) > 1 for n in names):
        cause = (
            f"these lines may share track, as they have a hop in common: {listing(sharing)}. "
            'A closure stops every train there only with "all_lines": true.'
        )
        report.warn("shared_track", cause)
