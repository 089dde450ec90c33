"""The shape of a scenario. `cross_checks` checks how its parts fit together."""

from typing import Any

from marshmallow.fields import Dict, Nested

from service.schemas import limits
from service.schemas.formats import (
    Color,
    Language,
    NetworkName,
    TimeOfDay,
    TimeZone,
    WebAddress,
    Weekday,
)
from service.schemas.orders import OrdersSchema, UnderwaySchema
from service.schemas.records import Items, Record, optional
from service.schemas.values import Choice, ClockTime, Flag, Id, Latitude, Number, Text
from solver.scenario import ALGORITHMS, BOARDINGS, EFFORTS, STRATEGIES


def _table(doc: str) -> Dict:
    return Dict(Id(), Dict(Id(), Number(0, limits.AMOUNT)), metadata={"description": doc})


def _berths(doc: str) -> Number:
    return Number(1, limits.BUSES, doc, whole=True)


def _feed_ids(doc: str) -> Items:
    return Items(Id(most=limits.FEED_ID_LENGTH), "ids", 0, limits.FEED_IDS, doc)


def _vehicle_fields(required: bool) -> dict[str, Any]:
    return {
        "capacity": Number(1, 10_000, "Passengers in a full bus.", whole=True, required=required),
        "cost_per_hour": Number(0, limits.MONEY, required=required),
        "cost_per_dispatch": Number(0, limits.MONEY, required=required),
        "load_factor": Number(0, 3, "The share of `capacity` to fill. Default 1.", above=True),
    }


VehicleSchema: Any = Record.from_dict(_vehicle_fields(True), name="VehicleSchema")
OverridesSchema: Any = Record.from_dict(_vehicle_fields(False), name="VehicleOverridesSchema")


class AgencySchema(Record):
    id = Id("The `agency_id` in its own feed.", most=limits.FEED_ID_LENGTH)
    name = Text()
    url = WebAddress()
    timezone = TimeZone()
    lang = Language()


class PlaceSchema(Record):
    id = Id("Differs from the id of every other station and depot.", required=True)
    name = Text()
    lat = Latitude()
    lon = Number(-180, 180)


class StationSchema(PlaceSchema):
    berths = _berths("In each direction. Default: `travel.berths`.")
    gtfs_stops = _feed_ids("Its stops in the agency's own feed.")


class LineSchema(Record):
    id = Id(required=True)
    name = Text()
    color = Color()
    gtfs_routes = _feed_ids("Its routes in the agency's own feed.")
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
    all_lines = Flag("Lines that share this track lose it too. Default false.")


class TripInMinutesSchema(Record):
    origin = Id(data_key="from", required=True)
    destination = Id(data_key="to", required=True)
    passengers = Number(0, limits.PASSENGERS, required=True)
    from_minute = Number(0, limits.AMOUNT, "When the first passenger appears. Default 0.")
    until_minute = Number(0, limits.AMOUNT, "When the last one appears. Default: `from_minute`.")


class TripSchema(TripInMinutesSchema):
    from_time = TimeOfDay("With `until_time`, in place of minutes: demand by the clock.")
    until_time = TimeOfDay("Up to `30:00`, for the small hours of the same service day.")
    days = Items(Weekday(), "days", 1, 7, "With `from_time`. Default: every day.")


class DepotSchema(PlaceSchema):
    buses = Number(0, limits.BUSES, whole=True, required=True)
    ready_minute = Number(0, limits.AMOUNT, "When its buses can leave. Default 0.")
    bus = Nested(OverridesSchema())


class SlowdownSchema(Record):
    from_minute = Number(0, limits.AMOUNT, "For drives that start from then on.", required=True)
    factor = Number(0.1, 10, "A drive takes so many times as long.", required=True)


class TravelSchema(Record):
    loaded_kmh = Number(0.1, 1_000, "Speed within a run.", required=True)
    empty_kmh = Number(0.1, 1_000, "Speed from the depot and between runs.", required=True)
    dwell_minutes = Number(0, limits.TIME_LIMIT_MINUTES, "Time at each stop. Default 0.")
    board_seconds = Number(0, 60, "For each person who gets on. Default 0.")
    alight_seconds = Number(0, 60, "For each person who gets off. Default 0.")
    berths = _berths("Buses that can stand at a stop at once. Default: any number.")
    slowdowns = Items(Nested(SlowdownSchema()), "slowdowns", 0, limits.SLOWDOWNS)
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
    max_routes = Number(1, limits.ROUTES, "For `routes`. Default: 4 for each section.", whole=True)
    max_wait_minutes = Number(
        0, limits.TIME_LIMIT_MINUTES, "The longest that anybody should wait. Default: no limit."
    )
    max_changes = Number(
        0, limits.BUSES, "The most standing orders to change. Default: no limit.", whole=True
    )
    holds = Flag("Whether the search may hold a bus. Default: only under `routes`.")
    effort = Choice(EFFORTS, "`thorough` goes on until `max_seconds`. Default `normal`.")
    weights = Nested(WeightsSchema())
    start_from = Nested(OrdersSchema())
    start_from_plans = Items(
        Nested(OrdersSchema()), "plans", 0, limits.START_PLANS, "More plans to improve on."
    )


class ScenarioSchema(Record):
    name = Text()
    network = NetworkName("A stored network. The other keys are laid over it as a merge patch.")
    starts_at = ClockTime("Minute 0. With it, stops also have clock times.")
    duration_minutes = Number(
        0, limits.TIME_LIMIT_MINUTES, "How much of the demand by the clock counts.", above=True
    )
    agency = Nested(AgencySchema())
    metadata = Dict(metadata={"description": "The caller's own, stored and returned untouched."})
    stations = Items(Nested(StationSchema()), "stations", 2, limits.STATIONS, required=True)
    lines = Items(Nested(LineSchema()), "lines", 1, limits.LINES, required=True)
    closures = Items(Nested(ClosureSchema()), "closures", 1, limits.CLOSURES, required=True)
    demand = Items(Nested(TripSchema()), "demand rows", 0, limits.DEMAND_ROWS, required=True)
    demand_factor = Number(
        0, limits.DEMAND_FACTOR, "Multiplies each flow before it is rounded. Default 1.", above=True
    )
    reopens_minute = Number(0, limits.AMOUNT, "Nobody appears after it. Default: never.")
    depots = Items(Nested(DepotSchema()), "depots", 0, limits.DEPOTS, required=True)
    bus = Nested(VehicleSchema(), required=True)
    travel = Nested(TravelSchema(), required=True)
    time_limit_minutes = Number(
        0, limits.TIME_LIMIT_MINUTES, "Every bus finishes by then. Default 180.", above=True
    )
    options = Nested(OptionsSchema())
    underway = Nested(UnderwaySchema())


class NetworkTravelSchema(TravelSchema):
    loaded_kmh = optional(TravelSchema, "loaded_kmh")
    empty_kmh = optional(TravelSchema, "empty_kmh")


class NetworkSchema(ScenarioSchema):
    """A scenario that may lack any part."""

    stations = Items(Nested(StationSchema()), "stations", 0, limits.STATIONS)
    lines = Items(Nested(LineSchema()), "lines", 0, limits.LINES)
    closures = Items(Nested(ClosureSchema()), "closures", 0, limits.CLOSURES)
    demand = optional(ScenarioSchema, "demand")
    depots = optional(ScenarioSchema, "depots")
    bus = Nested(OverridesSchema())
    travel = Nested(NetworkTravelSchema())


class EvaluationRequestSchema(Record):
    scenario = Nested(ScenarioSchema(), required=True)
    plan = Nested(OrdersSchema(), required=True)


class ImprovementSchema(Record):
    max_seconds = Number(0, limits.MAX_SECONDS, "Default: the job's own.", above=True)
