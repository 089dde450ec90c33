"""What the standing orders of a re-plan allow, and what carrying on with them means."""

from collections import Counter
from dataclasses import replace

import numpy as np

from solver.model.fleet import leave_on_grid
from solver.model.flows import INSTANT
from solver.model.modes import allows_from
from solver.model.problem import Problem
from solver.scenario import BusOrders, Orders, StandingOrders
from solver.simulation.itineraries import Itineraries, earliest_leave, itineraries_of
from solver.simulation.rules import drive_end
from solver.simulation.simulator import Outcome, simulate
from solver.simulation.street import Street, build_street


def soonest_start(problem: Problem, street: Street, bus: StandingOrders, station: str) -> float:
    """When a bus with fixed runs can be at the first stop of its next run, at the earliest."""
    assert problem.scenario.underway
    number, last = problem.station_number, bus.orders.runs[bus.fixed_runs - 1][-1]
    free = float(max(problem.scenario.underway.now_minute, bus.free_minute))
    return drive_end(street.slowdowns, free, street.empty[number[last], number[station]])


def buses_changed(problem: Problem, orders: Orders) -> int:
    """The standing orders whose runs differ, apart from buses out of service."""
    given = {bus.id: bus.runs for bus in orders}
    return sum(
        given.get(name, ()) != bus.orders.runs
        for name, bus in problem.standing.items()
        if not bus.out_of_service
    )


def buses_taken(problem: Problem, orders: Orders) -> Counter[str]:
    """Per depot: the buses that it sends, and those that broke down before they could leave."""
    sent = {bus.id for bus in orders}
    broken = [s.orders for id, s in problem.standing.items() if s.out_of_service and id not in sent]
    return Counter(bus.depot for bus in (*orders, *broken))


def carry_on(problem: Problem) -> Orders:
    """The standing orders, with the holds that late buses need, and without what does not fit."""
    return carry_on_with(problem, _available(problem))


def carry_on_with(problem: Problem, orders: Orders) -> Orders:
    """Any orders that keep the past, mended in the same way."""
    street = build_street(problem)
    # A hold can push a run past the limit, and a run dropped can slow or speed up another bus.
    while True:
        itineraries = itineraries_of(problem, orders)
        outcome = simulate(problem, itineraries, street)
        mended = _held(problem, orders, itineraries, outcome)
        if mended == orders:
            mended = _in_time(problem, orders, itineraries, outcome)
        if mended == orders:
            return orders
        orders = mended


def _in_time(
    problem: Problem, orders: Orders, itineraries: Itineraries, outcome: Outcome
) -> Orders:
    """The orders without the runs that end too late, unless those are fixed."""
    ends = outcome.times.depart[itineraries.first_stop[1:] - 1]
    in_time = np.append(0, np.cumsum(ends <= problem.scenario.time_limit_minutes + INSTANT))
    counts = np.diff(in_time[itineraries.first_run]).tolist()
    cut = (_cut(problem, bus, count) for bus, count in zip(orders, counts, strict=True))
    return tuple(bus for bus in cut if bus.runs)


def _cut(problem: Problem, bus: BusOrders, count: int) -> BusOrders:
    if count == len(bus.runs):
        return bus
    fixed, strategy, sections = problem.fixed_runs(bus), problem.options.strategy, problem.sections
    if allows_from(strategy, bus.runs, fixed, sections):
        while not allows_from(strategy, bus.runs[:count], fixed, sections):
            count -= 1  # a relay loses whole cycles
    return bus.first_runs(max(count, fixed))


def _available(problem: Problem) -> Orders:
    """The standing orders of the buses that are on the road, or can still be sent."""
    standing = list(problem.standing.values())
    on_road = tuple(bus.orders for bus in standing if bus.fixed_runs)
    taken, sent, orders = buses_taken(problem, on_road), len(on_road), []
    for position, bus in enumerate(standing):
        kept = bus.orders.first_runs(bus.fixed_runs) if bus.out_of_service else bus.orders
        depot = problem.depot_number[kept.depot]
        if bus.fixed_runs:
            orders.append(kept)
        elif (
            kept.runs
            and taken[kept.depot] < problem.fleet.buses[depot]
            and sent < problem.max_buses
        ):
            leave = max(kept.leave_minute or 0, earliest_leave(problem, depot, position))
            orders.append(replace(kept, leave_minute=leave_on_grid(leave)))
            taken[kept.depot] += 1
            sent += 1
    return tuple(orders)


def _held(problem: Problem, orders: Orders, itineraries: Itineraries, outcome: Outcome) -> Orders:
    """The orders with a hold wherever a bus would begin its next run sooner than it can."""
    held = list(orders)
    for i, bus in enumerate(orders):
        if 0 < (fixed := problem.fixed_runs(bus)) < len(bus.runs):
            standing, station = problem.standing[bus.id], bus.runs[fixed][0]
            soonest = soonest_start(problem, outcome.street, standing, station)
            call = itineraries.first_stop[itineraries.first_run[i] + fixed]
            if outcome.calls["reach"][call] < soonest - 2 * INSTANT:
                held[i] = bus.held(fixed, leave_on_grid(soonest - INSTANT))
    return tuple(held)
