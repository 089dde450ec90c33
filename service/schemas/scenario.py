"""The shape of a scenario. `cross_checks` checks how its parts fit together."""

from typing import Any

from marshmallow.fields import Dict, Nested

from service.schemas import limits
from service.schemas.orders import OrdersSchema
from service.schemas.records import Items, Record
from service.schemas.values import Choice, ClockTime, Id, Latitude, Number, Text
from solver.scenario import ALGORITHMS, BOARDINGS, STRATEGIES


def _table(doc: str) -> Dict:
    return Dict(Id(), Dict(Id(), Number(0, limits.AMOUNT)), metadata={"description": doc})


def _vehicle_fields(required: bool) -> dict[str, Any]:
    return {
        "capacity": Number(1, 10_000, "Passengers in a full bus.", whole=True, required=required),
        "cost_per_hour": Number(0, limits.MONEY, required=required),
        "cost_per_dispatch": Number(0, limits.MONEY, required=required),
        "load_factor": Number(0, 3, "The share of `capacity` to fill. Default 1.", above=True),
    }


VehicleSchema: Any = Record.from_dict(_vehicle_fields(True), name="VehicleSchema")
OverridesSchema: Any = Record.from_dict(_vehicle_fields(False), name="VehicleOverridesSchema")


class StationSchema(Record):
    id = Id("Differs from the id of every other station and depot.", required=True)
    name = Text()
    lat = Latitude()
    lon = Number(-180, 180)


class LineSchema(Record):
    id = Id(required=True)
    stations = Items(
        Id(),
        "stations",
        2,
        limits.STATIONS + 1,
        "In running order. A ring repeats its first station at the end.",
        required=True,
    )
    turnbacks = Items(
        Id(), "stations", 0, limits.STATIONS + 1, "Where trains can reverse. Default: everywhere."
    )


class ClosureSchema(Record):
    line = Id(required=True)
    start = Id(data_key="from", required=True)
    end = Id("The same as `from` to close one station.", data_key="to", required=True)


class TripSchema(Record):
    origin = Id(data_key="from", required=True)
    destination = Id(data_key="to", required=True)
    passengers = Number(0, limits.PASSENGERS, required=True)
    from_minute = Number(0, limits.AMOUNT, "When the first passenger appears. Default 0.")
    until_minute = Number(0, limits.AMOUNT, "When the last one appears. Default: `from_minute`.")


class DepotSchema(StationSchema):
    buses = Number(0, limits.BUSES, whole=True, required=True)
    ready_minute = Number(0, limits.AMOUNT, "When its buses can leave. Default 0.")
    bus = Nested(OverridesSchema())


class TravelSchema(Record):
    loaded_kmh = Number(0.1, 1_000, "Speed within a run.", required=True)
    empty_kmh = Number(0.1, 1_000, "Speed from the depot and between runs.", required=True)
    dwell_minutes = Number(0, limits.TIME_LIMIT_MINUTES, "Time at each stop. Default 0.")
    detour_factor = Number(0.1, 100, "Road distance over straight distance. Default 1.3.")
    km = _table('Road distances by id: `{"D1": {"S1": 4.2}}`.')
    minutes = _table("Driving times by id. They take precedence over `km`.")


class WeightsSchema(Record):
    cost = Number(0, limits.MONEY, "Default 1.")
    delay = Number(0, limits.MONEY, "Default 1.")


class OptionsSchema(Record):
    strategy = Choice(STRATEGIES, "Default `flexible`.")
    boarding = Choice(BOARDINGS, "Default `first_come`.")
    algorithm = Choice(ALGORITHMS, "Default `hybrid`.")
    seed = Number(0, limits.SEED, "Default 1.", whole=True)
    population = Number(2, limits.POPULATION, "The default depends on `algorithm`.", whole=True)
    generations = Number(1, limits.GENERATIONS, "The default depends on `algorithm`.", whole=True)
    max_seconds = Number(0, limits.MAX_SECONDS, "For set-up and search. Default 60.", above=True)
    max_buses = Number(0, limits.AMOUNT, "Default: all the depots' buses.", whole=True)
    weights = Nested(WeightsSchema())
    start_from = Nested(OrdersSchema())


class ScenarioSchema(Record):
    name = Text()
    starts_at = ClockTime("Minute 0. With it, stops also have clock times.")
    metadata = Dict(metadata={"description": "The caller's own, stored and returned untouched."})
    stations = Items(Nested(StationSchema()), "stations", 2, limits.STATIONS, required=True)
    lines = Items(Nested(LineSchema()), "lines", 1, limits.LINES, required=True)
    closures = Items(Nested(ClosureSchema()), "closures", 1, limits.CLOSURES, required=True)
    demand = Items(Nested(TripSchema()), "demand rows", 0, limits.DEMAND_ROWS, required=True)
    depots = Items(Nested(DepotSchema()), "depots", 0, limits.DEPOTS, required=True)
    bus = Nested(VehicleSchema(), required=True)
    travel = Nested(TravelSchema(), required=True)
    time_limit_minutes = Number(
        0, limits.TIME_LIMIT_MINUTES, "Every bus finishes by then. Default 180.", above=True
    )
    options = Nested(OptionsSchema())


class EvaluationRequestSchema(Record):
    scenario = Nested(ScenarioSchema(), required=True)
    plan = Nested(OrdersSchema(), required=True)


def _values_of(option: str) -> Items:
    return Items(OptionsSchema().by_key[option], "values", 1, limits.STUDY_JOBS)


class VarySchema(Record):
    strategy = _values_of("strategy")
    max_buses = _values_of("max_buses")
    algorithm = _values_of("algorithm")
    seed = _values_of("seed")


class StudyRequestSchema(Record):
    scenario = Nested(ScenarioSchema(), required=True)
    vary = Nested(VarySchema(), required=True)
