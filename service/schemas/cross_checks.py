"""Checks that the parts of a loaded scenario fit together.

The scenario may be partial, with its faulty values left out. Whatever depends on a missing value
is not checked, so that one mistake gives one fault.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from service.schemas import limits
from service.schemas.demand_by_clock import CLOCK_KEYS, check_clock_row
from service.schemas.faults import Faults, Path, choice, pointer, shown
from solver.scenario import Vehicle

Json = Mapping[str, Any]


def rows(parent: Json, key: str) -> Iterator[tuple[int, Any]]:
    """The items of a list that could be read, with their positions."""
    return ((i, row) for i, row in enumerate(parent.get(key, ())) if row is not None)


class Ids:
    """The ids of one kind, for checking references to them."""

    def __init__(self, kind: str, scenario: Json, keys: list[str], faults: Faults) -> None:
        self.kind, self.faults = kind, faults
        listed = [row or {} for key in keys for row in scenario.get(key, [None])]
        self.by_id = {row["id"]: row for row in listed if "id" in row}
        self.id_by_name = {row["name"]: id_ for id_, row in self.by_id.items() if "name" in row}
        self.complete = all("id" in row for row in listed)

    def check(self, id_: str | None, at: Path) -> bool:
        """Whether the id is known. If it surely is not, that is a fault."""
        if id_ in self.by_id:
            return True
        if id_ is None or not self.complete:
            return False
        if id_ in self.id_by_name:
            detail = f"{shown(id_)} is a name. Use its id, {shown(self.id_by_name[id_])}."
            self.faults.add(at, "unknown_" + self.kind.replace(" ", "_"), detail)
        else:
            self.faults.unknown(at, self.kind, id_, self.by_id)
        return False


def check_scenario(scenario: Json, at: Path, faults: Faults) -> None:
    stations = Ids("station", scenario, ["stations"], faults)
    check_unique_ids(scenario, ["stations", "depots"], at, faults)
    check_unique_ids(scenario, ["lines"], at, faults)
    _check_lines(scenario, stations, at, faults)
    _check_closures(scenario, stations, at, faults)
    _check_fleet(scenario, at, faults)
    _check_options(scenario, at, faults)
    _check_tables(scenario, at, faults)
    _check_slowdowns(scenario.get("travel", {}), (*at, "travel"), faults)
    check_demand(scenario, stations, at, faults)
    _check_underway(scenario, stations, (*at, "underway"), faults)
    _check_coordinates(scenario, at, faults)


def check_orders(plan: Json, scenario: Json, at: Path, faults: Faults) -> None:
    stations = Ids("station", scenario, ["stations"], faults)
    depots = Ids("depot", scenario, ["depots"], faults)
    stops = 0
    for b, bus in rows(plan, "buses"):
        depots.check(bus.get("depot"), (*at, "buses", b, "depot"))
        for r, run in rows(bus, "runs"):
            # A run costs as much to score as two stops, even if it has none.
            stops += max(len(run.get("stops", ())), 2)
            for s, stop in rows(run, "stops"):
                if (station := stop.get("station")) not in stations.by_id:
                    stations.check(station, (*at, "buses", b, "runs", r, "stops", s, "station"))
    _check_total(stops, "stops", limits.PLAN_STOPS, (*at, "buses"), faults)


def check_unique_ids(scenario: Json, keys: list[str], at: Path, faults: Faults) -> None:
    first: dict[str, Path] = {}
    for key in keys:
        for i, row in rows(scenario, key):
            if "id" in row and (owner := first.setdefault(row["id"], (key, i))) != (key, i):
                detail = (
                    f"The id {shown(row['id'])} is repeated from {pointer((*at, *owner))}. "
                    f"The ids of {' and '.join(keys)} must all differ."
                )
                faults.add((*at, key, i, "id"), "repeated_id", detail)


def _check_coordinates(scenario: Json, at: Path, faults: Faults) -> None:
    for key in ("stations", "depots"):
        for i, place in rows(scenario, key):
            if ("lat" in place) != ("lon" in place):
                absent = (*at, key, i, "lon" if "lat" in place else "lat")
                faults.add_unless_faulty(
                    absent, "missing", 'Give both "lat" and "lon", or neither.'
                )


def _check_lines(scenario: Json, stations: Ids, at: Path, faults: Faults) -> None:
    stops = sum(len(line.get("stations", ())) for _, line in rows(scenario, "lines"))
    _check_total(stops, "stops on lines", limits.LINE_STOPS, (*at, "lines"), faults)
    for i, line in rows(scenario, "lines"):
        here, order = (*at, "lines", i), line.get("stations", [])
        seen: set[str] = set()
        for j, station in rows(line, "stations"):
            closes_ring = j == len(order) - 1 and station == order[0] and len(order) > 3
            if station in seen and not closes_ring:
                detail = (
                    f"Station {shown(station)} is repeated in this line. Only a ring of three or "
                    "more stations repeats one: its first, at the end."
                )
                faults.add((*here, "stations", j), "repeated_station", detail)
            elif station not in stations.by_id:
                stations.check(station, (*here, "stations", j))
            seen.add(station)
        for j, station in rows(line, "turnbacks"):
            if station not in seen:
                _check_on_line(station, line, stations, (*here, "turnbacks", j), faults)


def _check_closures(scenario: Json, stations: Ids, at: Path, faults: Faults) -> None:
    lines = Ids("line", scenario, ["lines"], faults)
    for i, closure in rows(scenario, "closures"):
        lines.check(closure.get("line"), (*at, "closures", i, "line"))
        line = lines.by_id.get(closure.get("line"), {})
        for end in ("from", "to"):
            _check_on_line(closure.get(end), line, stations, (*at, "closures", i, end), faults)


def _check_on_line(station: Any, line: Json, stations: Ids, at: Path, faults: Faults) -> None:
    order = line.get("stations", [None])
    if stations.check(station, at) and station not in order and stations.by_id.keys() >= set(order):
        detail = f"Station {shown(station)} is not on this line. Use one of: {choice(order)}."
        faults.add(at, "not_on_line", detail)


def check_demand(parent: Json, stations: Ids, at: Path, faults: Faults) -> None:
    for i, trip in rows(parent, "demand"):
        for end in ("from", "to"):
            if trip.get(end) not in stations.by_id:
                stations.check(trip.get(end), (*at, "demand", i, end))
        if not trip.keys().isdisjoint(CLOCK_KEYS):
            check_clock_row(trip, (*at, "demand", i), faults)
        elif trip.get("until_minute", math.inf) < trip.get("from_minute", 0):
            detail = f'Expected a minute no earlier than "from_minute", {trip["from_minute"]}.'
            faults.add((*at, "demand", i, "until_minute"), "invalid_value", detail)


def check_demand_size(scenario: Json, at: Path, faults: Faults) -> None:
    """Only what falls in the incident counts: a week of ridership may be far more."""
    trips = [trip for _, trip in rows(scenario, "demand") if "from_time" not in trip]
    passengers = round(math.fsum(trip.get("passengers", 0) for trip in trips))
    _check_total(passengers, "passengers", limits.PASSENGERS, (*at, "demand"), faults)
    _check_total(len(trips), "demand rows", limits.DEMAND_ROWS, (*at, "demand"), faults)


def _check_slowdowns(travel: Json, at: Path, faults: Faults) -> None:
    factors: dict[float, float] = {}
    for i, row in rows(travel, "slowdowns"):
        minute, factor = row.get("from_minute"), row.get("factor")
        if None not in (minute, factor) and factors.setdefault(minute, factor) != factor:
            detail = f"Minute {minute} has the factor {factors[minute]} already. Give it one."
            faults.add((*at, "slowdowns", i, "from_minute"), "repeated_value", detail)


def _check_underway(scenario: Json, stations: Ids, at: Path, faults: Faults) -> None:
    if (underway := scenario.get("underway")) is None:
        return
    check_orders(underway, scenario, at, faults)
    check_unique_ids(underway, ["buses"], at, faults)
    for i, bus in rows(underway, "buses"):
        if "runs" in bus and bus.get("fixed_runs", 0) > len(bus["runs"]):
            detail = f"Expected at most {len(bus['runs'])}, the number of this bus's runs."
            faults.add((*at, "buses", i, "fixed_runs"), "invalid_value", detail)
    for i, row in rows(underway, "gave_up"):
        for end in ("from", "to"):
            stations.check(row.get(end), (*at, "gave_up", i, end))


def _check_fleet(scenario: Json, at: Path, faults: Faults) -> None:
    buses = sum(depot.get("buses", 0) for _, depot in rows(scenario, "depots"))
    _check_total(buses, "buses", limits.BUSES, (*at, "depots"), faults)
    standard = scenario.get("bus", {})
    vehicles: dict[Path, Json] = {("bus",): standard}
    for i, depot in rows(scenario, "depots"):
        if depot.get("bus", {}).keys() & {"capacity", "load_factor"}:
            vehicles["depots", i, "bus"] = standard | depot["bus"]
    for where, bus in vehicles.items():
        if Vehicle(bus.get("capacity", 10**9), 0, 0, bus.get("load_factor", 1)).seats < 1:
            detail = 'This bus has no seat. "capacity" × "load_factor" must be at least 1.'
            faults.add((*at, *where, "load_factor"), "invalid_value", detail)


def _check_tables(scenario: Json, at: Path, faults: Faults) -> None:
    places = Ids("station or depot", scenario, ["stations", "depots"], faults)
    for name in ("km", "minutes"):
        for origin, row in scenario.get("travel", {}).get(name, {}).items():
            places.check(origin, (*at, "travel", name, origin))
            for destination in row:
                if destination not in places.by_id:
                    places.check(destination, (*at, "travel", name, origin, destination))


def _check_options(scenario: Json, at: Path, faults: Faults) -> None:
    options = scenario.get("options", {})
    if options.get("weights") == {"cost": 0, "delay": 0}:
        detail = "Both weights are 0. Give at least one above 0."
        faults.add((*at, "options", "weights"), "invalid_value", detail)
    if "start_from" in options:
        check_orders(options["start_from"], scenario, (*at, "options", "start_from"), faults)
    for i, plan in rows(options, "start_from_plans"):
        check_orders(plan, scenario, (*at, "options", "start_from_plans", i), faults)


def _check_total(total: int, noun: str, most: int, at: Path, faults: Faults) -> None:
    if total > most:
        faults.add(at, "too_many", f"There are {total:,} {noun} in all. The limit is {most:,}.")
