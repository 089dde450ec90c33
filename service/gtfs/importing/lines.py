"""A scenario's lines, with their ids and names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from os.path import commonprefix

from service.gtfs.importing import limits
from service.gtfs.importing.routes import Route
from service.gtfs.importing.services import Service
from service.gtfs.importing.stops import Position
from service.gtfs.importing.track import Track
from service.schemas.limits import ID_LENGTH


@dataclass(frozen=True)
class Line:
    """`termini` are its stations where trips start or end."""

    id: str
    name: str
    stations: list[str]
    routes: list[Route]
    termini: list[str]

    def to_dict(self) -> dict[str, object]:
        color = next((route.color for route in self.routes if route.color), None)
        return (
            {"id": self.id, "name": self.name}
            | ({"color": color} if color else {})
            | {"stations": self.stations, "gtfs_routes": [route.id for route in self.routes]}
        )


def draw_lines(
    services: Sequence[Service], positions: Mapping[str, Position], names: Mapping[str, str]
) -> list[Line]:
    """A line has its first route's id. Its branches have that id with -2, -3 and so on."""
    taken = {route.id for service in services for route in service.routes}
    titles = [_title(service.routes) for service in services]
    repeats = Counter(titles)
    lines = []
    for service, title in zip(services, titles, strict=True):
        first, termini = service.routes[0], service.termini
        free_ids = (f"{first.id[: ID_LENGTH - 6]}-{number}" for number in count(2))
        for number, stations in enumerate(Track(service.patterns, positions).lines()):
            line_id = next(i for i in free_ids if i not in taken) if number else first.id
            taken.add(line_id)
            ends = f"{names[stations[0]]} – {names[stations[-1]]}"
            name = f"{title} ({ends})" if number or repeats[title] > 1 else title
            turning = [station for station in dict.fromkeys(stations) if station in termini]
            lines.append(Line(line_id, name, stations, service.routes, turning))
    return lines


def _title(routes: Sequence[Route]) -> str:
    """'Yellow' for 'Yellow-N' and 'Yellow-S'; 'Local / Express' where no word is shared."""
    names = list(dict.fromkeys(route.name for route in routes))
    start = commonprefix(names)  # noqa: RUF071
    stem = start.rstrip(" -–_/(:")
    if len(names) > 1 and stem and (stem != start or stem in names):
        return stem
    return " / ".join(names)[: limits.NAME_LENGTH]
