"""Evidence of what holds a plan back: it is given more service, whatever the strategy allows.

The service is built greedily and played out. What it carries can be carried; more may be possible.
"""

from dataclasses import replace

import numpy as np

from solver.model.fleet import leave_on_grid
from solver.model.problem import Problem
from solver.plan import Plan
from solver.scenario import BusOrders, Orders
from solver.simulation.itineraries import earliest_leave
from solver.simulation.rules import drive_end
from solver.simulation.underway import buses_taken, carry_on_with

MOST_ADDED_RUNS = 1_000


def with_more_service(plan: Plan) -> Plan:
    """The plan with further stops or runs for those whom it leaves, if that leaves fewer."""
    widened = _played(plan.problem, _with_stops(plan))
    tried = [_played(plan.problem, _with_runs(start)) for start in (plan, widened)]
    return min(plan, *tried, key=lambda each: each.unserved)


def with_endless_berths(plan: Plan) -> Plan:
    """The same orders, where any number of buses can stand at a stop."""
    scenario = plan.problem.scenario
    stations = tuple(replace(station, berths=None) for station in scenario.stations)
    scenario = replace(scenario, stations=stations, travel=replace(scenario.travel, berths=None))
    return _played(replace(plan.problem, scenario=scenario), plan.orders)


def _played(problem: Problem, orders: Orders) -> Plan:
    return Plan.of(problem, carry_on_with(problem, orders))


def _with_stops(plan: Plan) -> Orders:
    """Each bus's last run also calls where people of its direction are left, and are going."""
    problem, flows, left = plan.problem, plan.problem.flows, plan.left_behind > 0
    pairs = list(zip(flows.origin[left].tolist(), flows.destination[left].tolist(), strict=True))
    wanted = []
    for lane in problem.lanes:
        place = {station: i for i, station in enumerate(lane)}
        ends = {s for a, b in pairs if 0 <= place.get(a, -1) < place.get(b, -1) for s in (a, b)}
        wanted.append(ends)
    orders, buses = list(plan.orders), plan.itineraries
    for i, bus in enumerate(orders):
        if len(bus.runs) > problem.fixed_runs(bus) and problem.options.boarding != "even":
            last_call = buses.first_stop[buses.first_run[i + 1]] - 1
            lane = plan.outcome.street.stops["lane"][plan.outcome.calls["stop"][last_call]]
            calls = wanted[lane] | {problem.station_number[station] for station in bus.runs[-1]}
            run = tuple(problem.stations[s] for s in problem.lanes[lane] if s in calls)
            orders[i] = replace(bus, runs=(*bus.runs[:-1], run))
    return tuple(orders)


def _with_runs(plan: Plan) -> Orders:
    """Direct runs for the largest crowds first, each by the bus that can end it soonest."""
    problem, street, flows = plan.problem, plan.outcome.street, plan.problem.flows
    orders = [*plan.orders, *_spare_buses(plan)]
    depot = np.array([problem.depot_number[bus.depot] for bus in orders], np.int64)
    # A place is a station's number, or that of a depot after all the stations'.
    drives = np.concatenate((street.empty, street.approach))
    place, free = depot + len(problem.stations), np.empty(len(orders))
    now = problem.scenario.underway.now_minute if problem.scenario.underway else 0
    for i, bus in enumerate(orders):
        free[i] = plan.outcome.times.finish[i] if bus.runs else bus.leave_minute
        place[i] = problem.station_number[bus.runs[-1][-1]] if bus.runs else place[i]
        if was := problem.standing.get(bus.id):
            free[i] = np.inf if was.out_of_service else max(free[i], now, was.free_minute)

    pace = drive_end(street.slowdowns, float(problem.scenario.time_limit_minutes), 1.0)
    pace -= problem.scenario.time_limit_minutes
    seats, left, added = problem.fleet.seats[depot], plan.left_behind, 0
    for flow in np.argsort(-left, kind="stable")[: np.count_nonzero(left) if orders else 0]:
        a, b = flows.origin[flow], flows.destination[flow]
        people = flows.crowd.minutes[: flows.crowd.first[flow + 1]][-left[flow] :]
        ride = street.kerb["dwell"] + pace * street.loaded[a, b]
        doors = street.kerb["board"] + street.kerb["alight"]
        latest = problem.scenario.time_limit_minutes - ride
        people = people[people <= latest + street.kerb["dwell"]]
        while len(people) and added < MOST_ADDED_RUNS:
            load = np.minimum(seats, len(people))
            reach, come = free + pace * drives[place, a], people[load - 1] - street.kerb["dwell"]
            leave = np.maximum(reach, come) + load * doors
            if leave[i := int(leave.argmin())] > latest:
                break
            run = (problem.stations[a], problem.stations[b])
            orders[i] = _extended(orders[i], run, come[i], max(come[i] - reach[i], 0))
            free[i], place[i], people, added = leave[i] + ride, b, people[load[i] :], added + 1
    return tuple(bus for bus in orders if bus.runs)


def _extended(bus: BusOrders, run: tuple[str, str], come: float, early: float) -> BusOrders:
    """A bus that would be there before the people have `come` is held, or leaves later."""
    if not bus.runs:
        return replace(
            bus, runs=(run,), leave_minute=leave_on_grid((bus.leave_minute or 0) + early)
        )
    holds = (*bus.hold_minutes, leave_on_grid(come) if early else 0.0)
    return replace(bus, runs=(*bus.runs, run), holds=holds if any(holds) else ())


def _spare_buses(plan: Plan) -> list[BusOrders]:
    problem, taken = plan.problem, buses_taken(plan.problem, plan.orders)
    spare = [
        BusOrders(depot.id, (), leave_on_grid(earliest_leave(problem, number)))
        for number, depot in enumerate(problem.scenario.depots)
        for _ in range(depot.buses - taken[depot.id])
    ]
    nearest = problem.fleet.ready_minute + problem.travel.approach.min(axis=1)
    spare.sort(key=lambda bus: nearest[problem.depot_number[bus.depot]])
    return spare[: max(problem.max_buses - plan.buses_used, 0)]
