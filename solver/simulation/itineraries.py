"""Orders as flat arrays."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.model.fleet import leave_on_grid
from solver.model.problem import Problem
from solver.scenario import BusOrders, Orders, Underway

NEW_BUS = -1


class Itineraries(NamedTuple):
    """Each `first_…` array has one more entry, past the end."""

    depot: Ints  # per bus
    leave_minute: Floats  # per bus
    first_run: Ints  # per bus
    first_stop: Ints  # per run
    station: Ints  # per stop
    hold: Floats  # per run: the minute before which it does not reach its first stop, or 0
    standing: Ints  # per bus: its position among the scenario's `underway` buses, or NEW_BUS


def itineraries_of(problem: Problem, orders: Orders) -> Itineraries:
    underway = problem.scenario.underway or Underway()
    position = {bus.orders.id: i for i, bus in enumerate(underway.buses)}
    standing = [position.get(bus.id, NEW_BUS) if bus.id else NEW_BUS for bus in orders]
    depots = [problem.depot_number[bus.depot] for bus in orders]
    leave = [
        earliest_leave(problem, depot, i) if bus.leave_minute is None else bus.leave_minute
        for bus, depot, i in zip(orders, depots, standing, strict=True)
    ]
    runs = [run for bus in orders for run in bus.runs]
    holds = [hold and leave_on_grid(hold) for bus in orders for hold in bus.hold_minutes]
    return Itineraries(
        np.array(depots, np.int64),
        np.array([*map(leave_on_grid, leave)], np.float64),
        np.cumsum([0, *(len(bus.runs) for bus in orders)]),
        np.cumsum([0, *map(len, runs)]),
        np.array([problem.station_number[station] for run in runs for station in run], np.int64),
        np.array(holds, np.float64),
        np.array(standing, np.int64),
    )


def orders_of(problem: Problem, buses: Itineraries) -> Orders:
    """The other way round. Only buses of the standing orders have an id."""
    ids = [problem.stations[station] for station in buses.station.tolist()]
    runs = [tuple(ids[a:b]) for a, b in pairwise(buses.first_stop.tolist())]
    holds, standing = buses.hold.tolist(), (problem.scenario.underway or Underway()).buses
    return tuple(
        BusOrders(
            problem.scenario.depots[buses.depot[bus]].id,
            tuple(runs[first:end]),
            float(buses.leave_minute[bus]),
            tuple(holds[first:end]) if any(holds[first:end]) else (),
            None if buses.standing[bus] == NEW_BUS else standing[buses.standing[bus]].orders.id,
        )
        for bus, (first, end) in enumerate(pairwise(buses.first_run.tolist()))
    )


def earliest_leave(problem: Problem, depot: int, standing: int = NEW_BUS) -> float:
    """A bus that is still at its depot takes no order before now, nor before it is free."""
    ready, underway = problem.scenario.depots[depot].ready_minute, problem.scenario.underway
    if underway is None:
        return ready
    if standing == NEW_BUS:
        return max(ready, underway.now_minute)
    bus = underway.buses[standing]
    return ready if bus.fixed_runs else max(ready, underway.now_minute, bus.free_minute)
