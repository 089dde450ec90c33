"""Which of a feed's routes are one line: its two directions, its classes of service, its parts."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from service.gtfs.importing import limits
from service.gtfs.importing.patterns import Pattern
from service.gtfs.importing.report import Report
from service.gtfs.importing.routes import Route
from service.gtfs.importing.stops import Position
from service.gtfs.importing.track import Track
from service.schemas.limits import LINES

# The share of a class of service's stations that the line's other trains must call at.
SHARED_STATIONS = 0.8
_MOST_CANDIDATES = 10


@dataclass(eq=False)
class Service:
    """Routes, with their patterns of stations."""

    routes: list[Route]
    patterns: Counter[Pattern]

    def __post_init__(self) -> None:
        self.stations = {station for pattern in self.patterns for station in pattern}
        self.hops = {hop for pattern in self.patterns for hop in pairwise(pattern)}

    @property
    def termini(self) -> set[str]:
        return {station for pattern in self.patterns for station in (pattern[0], pattern[-1])}

    def take_in(self, other: "Service") -> None:
        self.routes += other.routes
        self.patterns += other.patterns
        self.stations |= other.stations
        self.hops |= other.hops


def join_services(
    services: Sequence[Service], positions: Mapping[str, Position], report: Report
) -> list[Service]:
    """Each joins the first larger one that it belongs to. They keep the feed's order."""
    order = {service.routes[0].id: at for at, service in enumerate(services)}
    lines: list[Service] = []
    calling_at: dict[str, dict[Service, None]] = defaultdict(dict)
    for service in sorted(services, key=lambda service: -len(service.stations)):
        report.limit(len(service.hops), limits.LINE_HOPS, "different hops on one line")
        shared = Counter(line for s in sorted(service.stations) for line in calling_at[s])
        candidates = (line for line, _ in shared.most_common(_MOST_CANDIDATES))
        if line := next((c for c in candidates if _belongs(service, c, positions)), None):
            line.take_in(service)
            report.limit(len(line.hops), limits.LINE_HOPS, "different hops on one line")
            report.limit(len(line.routes), limits.ROUTES_OF_A_LINE, "routes on one line")
        else:
            lines.append(line := service)
            report.limit(len(lines), LINES, "lines")
        for station in service.stations:
            calling_at[station][line] = None
    for line in lines:
        line.routes.sort(key=lambda route: order[route.id])
    return sorted(lines, key=lambda line: order[line.routes[0].id])


def _belongs(service: Service, line: Service, positions: Mapping[str, Position]) -> bool:
    route, first = service.routes[0], line.routes[0]
    if (route.agency, _mode(route)) != (first.agency, _mode(first)):
        return False
    if route.short_name and route.short_name == first.short_name and route.color == first.color:
        return True
    return (
        service.stations == line.stations
        or _is_way_back(service, line)
        or _is_class_of_service(service, line, positions)
    )


def _mode(route: Route) -> int | None:
    """The extended types of railway tell classes of service apart, not tracks."""
    return 2 if route.type in range(100, 200) else route.type


def _is_way_back(service: Service, line: Service) -> bool:
    """Each runs one way only, between the same ends, and they share most of their track."""
    back = {(b, a) for a, b in service.hops}
    there, home = (each.patterns.most_common(1)[0][0] for each in (line, service))
    return (
        (there[0], there[-1]) == (home[-1], home[0])
        and 2 * len(back & line.hops) > len(back)
        and 2 * len(service.hops & line.hops) < len(back)
    )


def _is_class_of_service(
    service: Service, line: Service, positions: Mapping[str, Position]
) -> bool:
    """An express: it keeps to the line's track, and skips some of its stations."""
    shared = len(service.stations & line.stations)
    if shared < max(3, SHARED_STATIONS * len(service.stations)):
        return False
    together = Track(service.patterns + line.patterns, positions)
    if not any(together.is_skip(a, b) for a, b in service.hops):
        return False
    return not together.forks or together.forks <= Track(line.patterns, positions).forks
