"""From platforms to stations.

Platforms of one parent are one station. But parents may be missing, or name rows that do not
exist, so other platforms are joined by their names, their distance and the trains between them.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product, starmap
from statistics import fmean

from service.gtfs.importing import limits
from service.gtfs.importing.names import are_alike, without_platform, words_of
from service.gtfs.importing.patterns import Pattern
from service.gtfs.importing.report import Report
from service.gtfs.importing.stops import METRES_PER_DEGREE, Position, Stop
from service.schemas.limits import STATIONS

INTERCHANGE_METRES = 750  # platforms of one name: ten minutes' walk
PLATFORM_METRES = 200  # the same, against the word of the feed's parents or of its trips
ALIKE_METRES = 100  # platforms whose names only resemble each other

_SQUARE_DEGREES = 2 * PLATFORM_METRES / METRES_PER_DEGREE  # wide enough up to 60° north
_MOST_IN_A_SQUARE = 100  # which bounds the work where a feed gives all its stops one position


@dataclass(eq=False)
class Station:
    """Its id, name and position are its parent's, or else its first platform's."""

    id: str
    name: str
    position: Position | None
    has_parent: bool
    platforms: list[Stop]
    spellings: set[tuple[str, ...]] = field(default_factory=set)


def find_stations(
    stops: dict[str, Stop], patterns: Iterable[Pattern], report: Report
) -> dict[str, Station]:
    """The station of each stop that a pattern calls at."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for a, b in {hop for pattern in patterns for hop in pairwise(pattern)}:
        neighbours[a].add(b)
        neighbours[b].add(a)
    stations: list[Station] = []
    index: dict[object, list[Station]] = defaultdict(list)
    for group in _by_parent(stops, neighbours):
        next_stops = set().union(*(neighbours[stop.id] for stop in group.platforms))
        nearby = dict.fromkeys(s for key in _keys(group, reach=1) for s in index.get(key, ()))
        if same := [station for station in nearby if _are_one(station, group, next_stops)]:
            station = min(same, key=lambda station: _metres(station, group))
            station.platforms += group.platforms
            station.spellings |= group.spellings
            report.limit(len(station.platforms), limits.STOPS_OF_A_STATION, "stops in a station")
        else:
            stations.append(group)
            report.limit(len(stations), STATIONS, "stations")
            report.limit(len(group.platforms), limits.STOPS_OF_A_STATION, "stops in a station")
            for key in _keys(group, reach=0):
                if len(index[key]) < _MOST_IN_A_SQUARE:
                    index[key].append(group)
    for station in stations:
        if not station.has_parent:
            station.position = _middle(station.platforms)
    return {stop.id: station for station in stations for stop in station.platforms}


def _by_parent(stops: dict[str, Stop], called_at: Iterable[str]) -> list[Station]:
    """Those with parents first, then by id, so that the order of rows changes nothing."""
    children: dict[str, list[Stop]] = defaultdict(list)
    for stop in map(stops.__getitem__, sorted(called_at)):
        children[stop.parent if stop.parent in stops else stop.id].append(stop)
    groups = []
    for key, platforms in children.items():
        head = stops[key]
        has_parent = platforms != [head]
        name = head.name if has_parent and head.name else without_platform(platforms[0].name)
        spellings = {words_of(name) for name in {stop.name for stop in (head, *platforms)}}
        position = head.position or _middle(platforms)
        groups.append(Station(key, name or key, position, has_parent, platforms, spellings - {()}))
    return sorted(groups, key=lambda group: (not group.has_parent, group.id))


def _are_one(a: Station, b: Station, next_to_b: set[str]) -> bool:
    metres = _metres(a, b)
    if metres > INTERCHANGE_METRES:
        return False
    train_runs_between = any(stop.id in next_to_b for stop in a.platforms)
    both_have_parents = a.has_parent and b.has_parent
    if a.spellings & b.spellings:
        return metres <= PLATFORM_METRES or not (train_runs_between or both_have_parents)
    if train_runs_between or both_have_parents or not (a.position and b.position):
        return False
    lost_parent = b.platforms[0].parent
    if lost_parent and any(stop.parent == lost_parent for stop in a.platforms):
        return metres <= PLATFORM_METRES
    return metres <= ALIKE_METRES and any(starmap(are_alike, product(a.spellings, b.spellings)))


def _metres(a: Station, b: Station) -> float:
    """Without a position, only the name can tell."""
    return a.position.metres_to(b.position) if a.position and b.position else 0


def _keys(station: Station, reach: int) -> Iterator[object]:
    """Where a station is indexed: by its names, and by the squares of a grid around it."""
    yield from sorted(station.spellings)
    if station.position:
        row, column = (math.floor(degrees / _SQUARE_DEGREES) for degrees in station.position)
        yield from product(*(range(at - reach, at + reach + 1) for at in (row, column)))


def _middle(platforms: list[Stop]) -> Position | None:
    known = [stop.position for stop in platforms if stop.position]
    if not known:
        return None
    return Position(*(round(fmean(degrees), 7) for degrees in zip(*known, strict=True)))
