"""A disruption as the caller describes it.

Units: minutes from the start of the response, kilometres, km/h, and the scenario's own currency.
The solver trusts that amounts are in range and that ids are unique and known; `service.schemas`
checks that for input from outside.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, Self, get_args

Strategy = Literal["single", "combined", "all_stop", "flexible"]
Boarding = Literal["first_come", "even"]
Algorithm = Literal["nsga2", "nsga2_improved", "hybrid"]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
BOARDINGS: tuple[Boarding, ...] = get_args(Boarding)
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)

Json = Mapping[str, Any]
Table = Mapping[str, Mapping[str, float]]

# Population and generations, where the options give none. `hybrid` usually stops well before.
SEARCH_SIZES = {"nsga2": (100, 500), "nsga2_improved": (100, 500), "hybrid": (40, 200)}


@dataclass(frozen=True)
class Station:
    id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True)
class Line:
    """Stations in running order. A ring repeats its first station at the end."""

    id: str
    stations: tuple[str, ...]
    turnbacks: tuple[str, ...] | None = None

    @property
    def is_ring(self) -> bool:
        return self.stations[0] == self.stations[-1]


@dataclass(frozen=True)
class Closure:
    line: str
    start: str
    end: str


@dataclass(frozen=True, slots=True)
class Trip:
    """One demand row: a rail trip between any two stations."""

    origin: str
    destination: str
    passengers: float
    from_minute: float = 0
    until_minute: float = 0

    @classmethod
    def from_dict(cls, row: Json) -> Self:
        first = row.get("from_minute", 0)
        return cls(row["from"], row["to"], row["passengers"], first, row.get("until_minute", first))


@dataclass(frozen=True)
class Vehicle:
    capacity: int
    cost_per_hour: float
    cost_per_dispatch: float
    load_factor: float = 1

    @property
    def seats(self) -> int:
        # 100 × 0.29 is 28.999… in floating point, and means 29.
        return math.floor(self.capacity * self.load_factor + 1e-9)


@dataclass(frozen=True)
class Depot:
    """`bus` is the scenario's vehicle with this depot's overrides applied."""

    id: str
    buses: int
    bus: Vehicle
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    ready_minute: float = 0


@dataclass(frozen=True)
class Travel:
    loaded_kmh: float
    empty_kmh: float
    dwell_minutes: float = 0
    detour_factor: float = 1.3
    km: Table = field(default_factory=dict)
    minutes: Table = field(default_factory=dict)


@dataclass(frozen=True)
class BusOrders:
    """What one bus is told: each run is its stations. It leaves when ready, unless told a time."""

    depot: str
    runs: tuple[tuple[str, ...], ...]
    leave_minute: float | None = None


Orders = tuple[BusOrders, ...]


def orders_from_dict(plan: Json) -> Orders:
    """The orders in a plan's JSON. Its times, loads and figures are left out."""
    return tuple(
        BusOrders(
            bus["depot"],
            tuple(tuple(stop["station"] for stop in run["stops"]) for run in bus["runs"]),
            bus.get("leave_minute"),
        )
        for bus in plan["buses"]
    )


@dataclass(frozen=True)
class Weights:
    cost: float = 1
    delay: float = 1


@dataclass(frozen=True)
class Options:
    strategy: Strategy = "flexible"
    boarding: Boarding = "first_come"
    algorithm: Algorithm = "hybrid"
    seed: int = 1
    population: int | None = None
    generations: int | None = None
    max_seconds: float = 60
    max_buses: int | None = None
    weights: Weights = Weights()
    start_from: Orders | None = None

    @classmethod
    def from_dict(cls, options: Json) -> Self:
        fields = {**options, "weights": Weights(**options.get("weights", {}))}
        if "start_from" in options:
            fields["start_from"] = orders_from_dict(options["start_from"])
        return cls(**fields)

    @property
    def search_size(self) -> tuple[int, int]:
        """Population and generations, with the algorithm's defaults filled in."""
        population, generations = SEARCH_SIZES[self.algorithm]
        return self.population or population, self.generations or generations

    def to_dict(self) -> dict[str, Any]:
        """The options as a job shows them: defaults filled in, the bulky `start_from` left out."""
        population, generations = self.search_size
        shown = asdict(
            replace(self, population=population, generations=generations, start_from=None)
        )
        del shown["start_from"]
        return shown


@dataclass(frozen=True)
class Scenario:
    stations: tuple[Station, ...]
    lines: tuple[Line, ...]
    closures: tuple[Closure, ...]
    demand: tuple[Trip, ...]
    depots: tuple[Depot, ...]
    travel: Travel
    time_limit_minutes: float = 180
    options: Options = Options()

    @classmethod
    def from_dict(cls, clean: Json) -> Self:
        """From a scenario's JSON in its clean form: right types, no nulls, no unknown keys."""
        return cls(
            stations=tuple(Station(**station) for station in clean["stations"]),
            lines=tuple(
                Line(
                    line["id"],
                    tuple(line["stations"]),
                    tuple(line["turnbacks"]) if "turnbacks" in line else None,
                )
                for line in clean["lines"]
            ),
            closures=tuple(Closure(c["line"], c["from"], c["to"]) for c in clean["closures"]),
            demand=tuple(Trip.from_dict(row) for row in clean["demand"]),
            depots=tuple(
                Depot(**{**depot, "bus": Vehicle(**(clean["bus"] | depot.get("bus", {})))})
                for depot in clean["depots"]
            ),
            travel=Travel(**clean["travel"]),
            time_limit_minutes=clean.get("time_limit_minutes", 180),
            options=Options.from_dict(clean.get("options", {})),
        )
