"""What a controller reports while a plan runs, and the re-plan's scenario that follows from it."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from marshmallow.fields import Dict, Nested

from service.schemas import limits
from service.schemas.cross_checks import Ids, check_demand, rows
from service.schemas.faults import Faults
from service.schemas.records import Items, Record, load, optional
from service.schemas.requests import Accepted, read_scenario
from service.schemas.scenario import DepotSchema, OptionsSchema, TripInMinutesSchema
from service.schemas.values import ClockTime, Flag, Id, Number
from solver.notices import Notice, ScenarioError
from solver.replan import replan

Json = dict[str, Any]

_TABLES = ("km", "minutes")


class QueueCountSchema(Record):
    station = Id(required=True)
    destination = Id("Default: all who wait at the station.", data_key="to")
    passengers = Number(0, limits.PASSENGERS, "As counted now.", whole=True, required=True)


class BusReportSchema(Record):
    id = Id(most=limits.BUS_ID_LENGTH, required=True)
    late_minutes = Number(0, limits.TIME_LIMIT_MINUTES, "How far it is behind its plan.")
    out_of_service = Flag("It gets no further run. False puts it back.")


def _to_stations(doc: str) -> Dict:
    return Dict(Id(), Number(0, limits.AMOUNT), metadata={"description": doc})


class DepotChangeSchema(DepotSchema):
    id = Id("Of a depot to change, or of one to add.", required=True)
    buses = optional(DepotSchema, "buses")
    km = _to_stations("From an added depot to each station, where there are no positions.")
    minutes = _to_stations("As `km`, and taking precedence.")


class ChangesSchema(Record):
    now_minute = Number(0, limits.TIME_LIMIT_MINUTES, "No earlier than the parent's own.")
    now = ClockTime("In place of `now_minute`, where the scenario has `starts_at`.")
    waiting = Items(Nested(QueueCountSchema()), "counts", 0, limits.QUEUE_COUNTS)
    buses = Items(Nested(BusReportSchema()), "buses", 0, limits.BUSES)
    driving_factor = Number(0.1, 10, "Driving from now on, against the scenario's own times.")
    reopens_minute = Number(0, limits.AMOUNT, "Nobody appears after it.")
    demand = Items(
        Nested(TripInMinutesSchema()), "demand rows", 0, limits.DEMAND_ROWS, "To add, from now on."
    )
    depots = Items(Nested(DepotChangeSchema()), "depots", 0, limits.DEPOTS)
    options = Nested(OptionsSchema())
    time_limit_minutes = Number(0, limits.TIME_LIMIT_MINUTES, above=True)


_CHANGES = ChangesSchema()


def read_replan(scenario: Json, plan: Json, document: Any) -> Accepted:
    """The re-plan of a clean scenario's plan. Every fault points into `document`, the changes."""
    changes = _read_changes(scenario, document)
    depots = [{k: v for k, v in d.items() if k not in _TABLES} for d in changes.get("depots", ())]
    try:
        built = replan(_with_roads(scenario, changes), plan, changes | {"depots": depots})
    except ScenarioError as error:
        raise ScenarioError(_at_now(fault, document) for fault in error.faults) from None
    try:
        return read_scenario(built)
    except ScenarioError as error:
        raise ScenarioError(_in_changes(f, built, changes) for f in error.faults) from None


def _read_changes(scenario: Json, document: Any) -> Json:
    faults = Faults()
    changes = load(_CHANGES, document, (), faults)
    if changes is None:
        raise faults.error()
    _settle_now(changes, scenario.get("starts_at"), faults)
    stations = Ids("station", scenario, ["stations"], faults)
    check_demand(changes, stations, (), faults)
    for i, count in rows(changes, "waiting"):
        for end in ("station", "to"):
            stations.check(count.get(end), ("waiting", i, end))
    _check_roads(scenario, changes, stations, faults)
    faults.raise_any()
    if "options" in changes:
        removed = [key for key, value in document["options"].items() if value is None]
        changes["options"] |= dict.fromkeys(removed)
    return changes


def _settle_now(changes: Json, starts_at: str | None, faults: Faults) -> None:
    """Leaves `now_minute` in place of `now`."""
    if (now := changes.pop("now", None)) is None:
        if "now_minute" not in changes and not faults.has(("now",)):
            detail = 'Say what time it is: "now_minute", or "now" if the scenario has "starts_at".'
            faults.add_unless_faulty(("now_minute",), "missing", detail)
    elif "now_minute" in changes:
        faults.add(("now",), "invalid_value", 'Give "now" or "now_minute", not both.')
    elif starts_at is None:
        detail = 'The scenario has no "starts_at" to count from. Give "now_minute" instead.'
        faults.add(("now",), "invalid_value", detail)
    else:
        since = datetime.fromisoformat(now) - datetime.fromisoformat(starts_at)
        changes["now_minute"] = minute = round(since / timedelta(minutes=1), 2)
        if not 0 <= minute <= limits.TIME_LIMIT_MINUTES:
            detail = f"Expected a time in the day from the scenario's start, {starts_at}."
            faults.add(("now",), "invalid_value", f"{detail} This is minute {minute:,g}.")


def _check_roads(scenario: Json, changes: Json, stations: Ids, faults: Faults) -> None:
    known = {depot["id"] for depot in scenario["depots"]}
    for i, depot in rows(changes, "depots"):
        for table in depot.keys() & _TABLES:
            if depot.get("id") in known:
                detail = (
                    f'Only an added depot takes "{table}". For slow roads, give driving_factor.'
                )
                faults.add(("depots", i, table), "invalid_value", detail)
            for station in depot[table]:
                stations.check(station, ("depots", i, table, station))


def _with_roads(scenario: Json, changes: Json) -> Json:
    travel = dict(scenario["travel"])
    for depot in changes.get("depots", ()):
        for table in depot.keys() & _TABLES:
            travel[table] = travel.get(table, {}) | {depot["id"]: depot[table]}
    return scenario | {"travel": travel}


def _at_now(fault: Notice, document: Json) -> Notice:
    by_clock = fault.pointer == "/now_minute" and document.get("now")
    return replace(fault, pointer="/now") if by_clock else fault


def _in_changes(fault: Notice, built: Json, changes: Json) -> Notice:
    """A fault of the built scenario, at the change that caused it, or else at the whole body."""
    _, part, *rest = (fault.pointer or "/").split("/")
    if fault.code == "unknown_travel_time" and changes.get("depots"):
        advice = 'In a re-plan, give an added depot "km" or "minutes" to each station.'
        return Notice(fault.code, f"{fault.detail} {advice}", "/depots")
    if part not in changes:
        return replace(fault, pointer="")
    if part == "depots" and rest:
        ids = [depot["id"] for depot in changes["depots"]]
        faulty = built["depots"][int(rest[0])]["id"]
        rest = [str(ids.index(faulty)), *rest[1:]] if faulty in ids else []
    elif part == "demand":
        rest = []
    return replace(fault, pointer="/".join(["", part, *rest]))
