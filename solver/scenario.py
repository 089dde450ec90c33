"""A disruption as the caller describes it.

Units: minutes from the start of the response, kilometres, km/h, and the scenario's own currency.
The solver trusts that amounts are in range and that ids are unique and known; `service.schemas`
checks that for input from outside.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, Self, get_args

Strategy = Literal["single", "combined", "all_stop", "flexible", "routes"]
Boarding = Literal["first_come", "even"]
Algorithm = Literal["nsga2", "nsga2_improved", "hybrid"]
Effort = Literal["normal", "thorough"]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
BOARDINGS: tuple[Boarding, ...] = get_args(Boarding)
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
EFFORTS: tuple[Effort, ...] = get_args(Effort)

Json = Mapping[str, Any]
Table = Mapping[str, Mapping[str, float]]

# Population and generations, where the options give none. `hybrid` usually stops well before.
SEARCH_SIZES = {"nsga2": (100, 500), "nsga2_improved": (100, 500), "hybrid": (40, 200)}
ROUTES_PER_SECTION = 4  # where the options give no `max_routes`


@dataclass(frozen=True)
class Station:
    id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    berths: int | None = None

    @classmethod
    def from_dict(cls, station: Json) -> Self:
        return cls(station["id"], *map(station.get, ("name", "lat", "lon", "berths")))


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
    """With `all_lines`, every line that shares the track loses it too."""

    line: str
    start: str
    end: str
    all_lines: bool = False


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
class Slowdown:
    """A drive that starts from this minute on, until the next entry, takes `factor` as long."""

    from_minute: float
    factor: float


@dataclass(frozen=True)
class Travel:
    loaded_kmh: float
    empty_kmh: float
    dwell_minutes: float = 0
    detour_factor: float = 1.3
    km: Table = field(default_factory=dict)
    minutes: Table = field(default_factory=dict)
    board_seconds: float = 0
    alight_seconds: float = 0
    berths: int | None = None
    slowdowns: tuple[Slowdown, ...] = ()  # earliest first, one for each minute

    @classmethod
    def from_dict(cls, travel: Json) -> Self:
        rows = reversed(travel.get("slowdowns", ()))
        factors = {row["from_minute"]: row["factor"] for row in rows}
        slowdowns = tuple(Slowdown(*entry) for entry in sorted(factors.items()))
        return cls(**{**travel, "slowdowns": slowdowns})


@dataclass(frozen=True)
class BusOrders:
    """What one bus is told: each run is its stations. It leaves when ready, unless told a time.

    `holds` has each run's `hold_until_minute`, 0 for none, or is empty where no run has one.
    The `id` matters only to a re-plan, where it names a bus of `underway`.
    """

    depot: str
    runs: tuple[tuple[str, ...], ...]
    leave_minute: float | None = None
    holds: tuple[float, ...] = ()
    id: str | None = None

    @classmethod
    def from_dict(cls, bus: Json) -> Self:
        holds = tuple(run.get("hold_until_minute") or 0.0 for run in bus["runs"])
        return cls(
            bus["depot"],
            tuple(map(stations_of, bus["runs"])),
            bus.get("leave_minute"),
            holds if any(holds) else (),
            bus.get("id"),
        )

    @property
    def hold_minutes(self) -> tuple[float, ...]:
        """One for each run."""
        return self.holds or (0.0,) * len(self.runs)

    def first_runs(self, count: int) -> Self:
        holds = self.holds[:count]
        return replace(self, runs=self.runs[:count], holds=holds if any(holds) else ())

    def held(self, run: int, minute: float) -> Self:
        holds = self.hold_minutes
        return replace(self, holds=(*holds[:run], minute, *holds[run + 1 :]))


Orders = tuple[BusOrders, ...]


def stations_of(run: Json) -> tuple[str, ...]:
    return tuple(stop["station"] for stop in run["stops"])


def orders_from_dict(plan: Json) -> Orders:
    """The orders in a plan's JSON. Its times, loads and figures are left out."""
    return tuple(map(BusOrders.from_dict, plan["buses"]))


@dataclass(frozen=True)
class StandingOrders:
    """A bus of the plan in force. It has set off for its first `fixed_runs`, which stay."""

    orders: BusOrders
    fixed_runs: int = 0
    free_minute: float = 0
    out_of_service: bool = False

    @classmethod
    def from_dict(cls, bus: Json) -> Self:
        state = {k: bus[k] for k in ("fixed_runs", "free_minute", "out_of_service") if k in bus}
        return cls(BusOrders.from_dict(bus), **state)


@dataclass(frozen=True)
class GaveUp:
    """Just after `minute`, so many of a flow's waiting people leave, earliest first."""

    origin: str
    destination: str
    minute: float
    passengers: int


@dataclass(frozen=True)
class Underway:
    """What a re-plan cannot change. `route_ids` are the signs that the buses carry already."""

    now_minute: float = 0
    buses: tuple[StandingOrders, ...] = ()
    gave_up: tuple[GaveUp, ...] = ()  # earliest first
    route_ids: Mapping[frozenset[str], str] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, underway: Json) -> Self:
        buses = underway.get("buses", ())
        rows = sorted(underway.get("gave_up", ()), key=lambda row: row["minute"])
        signed = (run for bus in buses for run in bus["runs"] if run.get("route"))
        return cls(
            underway.get("now_minute", 0),
            tuple(map(StandingOrders.from_dict, buses)),
            tuple(GaveUp(r["from"], r["to"], r["minute"], r["passengers"]) for r in rows),
            {frozenset(stations_of(run)): run["route"] for run in signed},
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
    start_from_plans: tuple[Orders, ...] = ()
    effort: Effort = "normal"
    max_routes: int | None = None
    max_wait_minutes: float | None = None
    holds: bool | None = None
    max_changes: int | None = None

    @classmethod
    def from_dict(cls, options: Json) -> Self:
        fields = {**options, "weights": Weights(**options.get("weights", {}))}
        if "start_from" in options:
            fields["start_from"] = orders_from_dict(options["start_from"])
        fields["start_from_plans"] = tuple(
            map(orders_from_dict, options.get("start_from_plans", ()))
        )
        return cls(**fields)

    @property
    def may_hold(self) -> bool:
        """Whether the search may hold a bus."""
        return self.strategy == "routes" if self.holds is None else self.holds

    @property
    def starts(self) -> tuple[Orders, ...]:
        """Every plan that the search is given to improve on."""
        first = () if self.start_from is None else (self.start_from,)
        return (*first, *self.start_from_plans)

    @property
    def search_size(self) -> tuple[int, int]:
        """Population and generations, with the algorithm's defaults filled in."""
        population, generations = SEARCH_SIZES[self.algorithm]
        return self.population or population, self.generations or generations

    def to_dict(self) -> dict[str, Any]:
        """The options as a job shows them: defaults filled in, the bulky plans left out."""
        population, generations = self.search_size
        filled = replace(self, population=population, generations=generations, holds=self.may_hold)
        shown = asdict(replace(filled, start_from=None, start_from_plans=()))
        del shown["start_from"], shown["start_from_plans"]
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
    demand_factor: float = 1
    reopens_minute: float | None = None
    underway: Underway | None = None

    @classmethod
    def from_dict(cls, clean: Json) -> Self:
        """From a scenario's JSON in its clean form: right types, no nulls, no unknown keys."""
        return cls(
            stations=tuple(map(Station.from_dict, clean["stations"])),
            lines=tuple(
                Line(
                    line["id"],
                    tuple(line["stations"]),
                    tuple(line["turnbacks"]) if "turnbacks" in line else None,
                )
                for line in clean["lines"]
            ),
            closures=tuple(
                Closure(c["line"], c["from"], c["to"], c.get("all_lines", False))
                for c in clean["closures"]
            ),
            demand=tuple(Trip.from_dict(row) for row in clean["demand"]),
            depots=tuple(
                Depot(**{**depot, "bus": Vehicle(**(clean["bus"] | depot.get("bus", {})))})
                for depot in clean["depots"]
            ),
            travel=Travel.from_dict(clean["travel"]),
            time_limit_minutes=clean.get("time_limit_minutes", 180),
            options=Options.from_dict(clean.get("options", {})),
            demand_factor=clean.get("demand_factor", 1),
            reopens_minute=clean.get("reopens_minute"),
            underway=Underway.from_dict(clean["underway"]) if "underway" in clean else None,
        )
