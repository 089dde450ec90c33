"""The feed's routes, those to read among them, and their agency."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from marshmallow import ValidationError

from service.gtfs.importing import limits
from service.gtfs.importing.archive import Archive
from service.gtfs.importing.cells import read_id, read_name
from service.gtfs.importing.report import Report, quoted
from service.schemas.formats import TimeZone, WebAddress
from solver.notices import listing

# Tram, metro, rail and monorail; then the extended types of railway, suburban railway, urban
# railway, metro, underground and tram.
RAIL_TYPES = frozenset((0, 1, 2, 12, *range(100, 200), *range(300, 700), *range(900, 1000)))


@dataclass(frozen=True, slots=True)
class Route:
    id: str
    type: int | None
    agency: str
    short_name: str
    long_name: str
    color: str | None

    @property
    def name(self) -> str:
        return self.short_name or self.long_name or self.id


def read_routes(archive: Archive) -> dict[str, Route]:
    report = archive.report
    routes: dict[str, Route] = {}
    optional = ("agency_id", "route_short_name", "route_long_name", "route_color")
    for key, kind, *texts, color in archive.records(
        "routes.txt", ("route_id", "route_type"), optional
    ):
        digits = re.fullmatch("#?([0-9A-F]{6})", color.upper())
        number = re.fullmatch(r"([0-9]{1,4})(\.0)?", kind)
        agency, short_name, long_name = (read_name(text, report) for text in texts)
        route = Route(
            read_id(key, "route_id", report),
            int(number[1]) if number else None,
            agency,
            short_name,
            long_name,
            f"#{digits[1]}" if digits else None,
        )
        if routes.setdefault(route.id, route) != route:
            report.refuse("repeated_entry", f"routes.txt has two routes {quoted(route.id)}.")
        if len(routes) > limits.ROUTES:
            report.refuse("too_many", f"routes.txt may have at most {limits.ROUTES:,} routes.")
    if not routes:
        report.refuse("empty_file", "routes.txt has no route.")
    return routes


def choose_routes(
    routes: dict[str, Route], wanted: Sequence[str] | None, report: Report
) -> list[Route]:
    """The routes with these ids, or else the rail routes, in the feed's order."""
    ids = None if wanted is None else set(wanted)
    rail = [route for route in routes.values() if route.type in RAIL_TYPES]
    offered = listing(f"{quoted(r.id)} ({r.name})" for r in rail or routes.values())
    if ids is not None:
        if unknown := sorted(ids - routes.keys()):
            cause = f"the feed has no route_id {listing(map(quoted, unknown))}. It has {offered}."
            report.refuse("unknown_route", cause)
        if not ids:
            report.refuse("no_rail_route", f"gtfs_reading names no route. The feed has {offered}.")
        return [route for route in routes.values() if route.id in ids]
    if not rail:
        cause = (
            "the feed has no rail route (route_type 0, 1, 2, 12, or an extended type of these). "
            f'To read others, name them in gtfs_reading, as {{"routes": [ids]}}: it has {offered}.'
        )
        report.refuse("no_rail_route", cause)
    if untyped := [quoted(route.id) for route in routes.values() if route.type is None]:
        cause = f"these routes have no readable route_type, and were left out: {listing(untyped)}."
        report.warn("route_skipped", cause)
    return rail


def read_agency(archive: Archive, routes: Sequence[Route]) -> dict[str, str] | None:
    """The agency that runs the most of these routes."""
    report = archive.report
    runs = Counter(route.agency for route in routes)
    best: tuple[int, list[str]] = (-1, ["", "", ""])
    for *cells, key in archive.records(
        "agency.txt", ("agency_name",), ("agency_url", "agency_timezone", "agency_id")
    ):
        if (share := runs[read_name(key, report)]) > best[0]:
            best = share, cells
    name, url, timezone = best[1]
    agency = {
        "name": read_name(name, report),
        "url": _valid(WebAddress(), url if "://" in url else f"http://{url}"),
        "timezone": _valid(TimeZone(), timezone),
    }
    if faulty := [f"agency_{field}" for field, value in agency.items() if not value]:
        cause = (
            f"agency.txt has no usable {listing(faulty)}. "
            "Give the scenario an agency before you publish a plan."
        )
        report.warn("no_agency", cause)
        return None
    return agency


def _valid(kind: WebAddress | TimeZone, cell: str) -> str:
    try:
        return kind.read(cell)
    except ValidationError:
        return ""
