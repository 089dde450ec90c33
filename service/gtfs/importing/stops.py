"""The stops that trains call at, and their parents."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from service.gtfs.importing.archive import Archive
from service.gtfs.importing.cells import read_id, read_name
from service.gtfs.importing.report import quoted
from solver.notices import listing

METRES_PER_DEGREE = 111_195


class Position(NamedTuple):
    lat: float
    lon: float

    def metres_to(self, other: "Position") -> float:
        """On a flat map, which is close enough between neighbouring stations."""
        east = (self.lon - other.lon + 180) % 360 - 180
        narrowing = math.cos(math.radians((self.lat + other.lat) / 2))
        return METRES_PER_DEGREE * math.hypot(self.lat - other.lat, east * narrowing)


@dataclass(frozen=True, slots=True)
class Stop:
    id: str
    name: str
    position: Position | None
    parent: str


def read_stops(archive: Archive, called_at: Collection[str]) -> dict[str, Stop]:
    """These stops, and those of their parents that exist. A feed's other stops are not kept."""
    stops = _read(archive, called_at)
    if unknown := sorted(stop for stop in called_at if stop not in stops):
        cause = f"trains call at stops that stops.txt lacks: {listing(map(quoted, unknown))}."
        archive.report.refuse("unknown_stop", cause)
    parents = {stop.parent for stop in stops.values() if stop.parent} - stops.keys()
    return stops | _read(archive, parents) if parents else stops


def _read(archive: Archive, ids: Collection[str]) -> dict[str, Stop]:
    report = archive.report
    stops: dict[str, Stop] = {}
    optional = ("stop_name", "stop_lat", "stop_lon", "parent_station")
    with archive.table("stops.txt", ("stop_id",), optional) as (rows, (id_at, *others)):
        for row in rows:
            key = row[id_at].strip()
            if not key.isascii():
                key = read_id(key, "stop_id", report)
            if key not in ids:
                continue
            name, lat, lon, parent = (row[at] for at in others)
            parent = read_id(parent, "parent_station", report)
            stop = Stop(key, read_name(name, report), _position(lat, lon), parent)
            if stops.setdefault(key, stop) != stop:
                report.refuse("repeated_entry", f"stops.txt has two stops {quoted(key)}.")
    return stops


def _position(lat: str, lon: str) -> Position | None:
    try:
        position = Position(float(lat.replace(",", ".")), float(lon.replace(",", ".")))
    except ValueError:
        return None
    # Feeds write 0, 0 for a position that they do not know.
    is_real = abs(position.lat) <= 90 and abs(position.lon) <= 180 and position != (0, 0)
    return position if is_real else None
