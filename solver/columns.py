"""Every bus that `single` or `combined` allows, as the columns of a linear program.

With everybody present at minute 0 a bus gains nothing by leaving late, so it is described by its
depot, its cycle and how often it repeats that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from solver.compiled import Floats, Ints
from solver.flows import INSTANT
from solver.problem import Problem
from solver.scenario import Strategy
from solver.search.runs import make_run

MOST_DELIVERIES = 120_000


class Leg(NamedTuple):
    origin: int
    destination: int
    flow: int  # or -1
    run: int


@dataclass(frozen=True)
class Columns:
    """A delivery is one run of one column: seats that bring a flow home at a certain minute."""

    buses: Ints  # [column] → depot, first run, second run, number of runs
    cost: Floats
    delivery_column: Ints
    delivery_flow: Ints
    delivery_minute: Floats


def find_columns(problem: Problem, strategy: Strategy) -> Columns | None:
    """None if there are too many, or no bus can finish a cycle in time."""
    fleet, travel, passengers = problem.fleet, problem.travel, problem.flows.passengers
    depots = np.flatnonzero(fleet.buses > 0).tolist()
    cycles = list(islice(_cycles(problem, strategy), MOST_DELIVERIES // len(depots) + 1))
    if len(cycles) * len(depots) > MOST_DELIVERIES:
        return None
    limit = problem.scenario.time_limit_minutes + INSTANT
    buses, costs, deliveries = [], [], list[tuple[int, int, float]]()
    for depot in depots:
        ready, seats = float(fleet.ready_minute[depot]), int(fleet.seats[depot])
        for cycle in cycles:
            now = ready + travel.approach[depot, cycle[0].origin]
            most = max(passengers[leg.flow] for leg in cycle if leg.flow >= 0)
            arrivals = []
            for repeats in range(1, math.ceil(most / seats) + 1):
                for leg in cycle:
                    now += travel.dwell + travel.loaded[leg.origin, leg.destination]
                    arrivals += [(leg.flow, now)] if leg.flow >= 0 else []
                if now > limit:
                    break
                deliveries += [(len(buses), flow, minute) for flow, minute in arrivals]
                if len(deliveries) > MOST_DELIVERIES:
                    return None
                buses.append((depot, cycle[0].run, cycle[-1].run, repeats * len(cycle)))
                hours = (now - ready) / 60
                costs.append(fleet.cost_per_dispatch[depot] + fleet.cost_per_hour[depot] * hours)
                now += travel.empty[cycle[-1].destination, cycle[0].origin]
    if not buses:
        return None
    column, flow, minute = np.array(deliveries).T
    return Columns(np.array(buses), np.array(costs), column.astype(int), flow.astype(int), minute)


def _cycles(problem: Problem, strategy: Strategy) -> Iterator[tuple[Leg, ...]]:
    legs: dict[int, dict[int, Leg]] = {}
    for lane, stations in enumerate(problem.lanes):
        for (i, a), (j, b) in combinations(enumerate(stations), 2):
            leg = Leg(a, b, int(problem.flow_between[a, b]), make_run(lane, 1 << i | 1 << j))
            legs.setdefault(a, {}).setdefault(b, leg)
    every = [leg for onward in legs.values() for leg in onward.values()]
    yield from ((leg,) for leg in every if leg.flow >= 0)
    for first in every if strategy == "combined" else ():
        for second in legs[first.destination].values():
            if max(first.flow, second.flow) >= 0 and _could_pay(problem, first, second):
                yield first, second


def _could_pay(problem: Problem, first: Leg, second: Leg) -> bool:
    """A relay with nobody on one leg can beat the shuttle only if that leg is a short cut."""
    travel, a, b, c = problem.travel, first.origin, first.destination, second.destination
    if second.flow < 0:
        return travel.dwell + travel.loaded[b, c] + travel.empty[c, a] < travel.empty[b, a] - 1e-9
    if first.flow < 0:
        ride, approach = travel.dwell + travel.loaded[a, b] + 1e-9, travel.approach
        sooner = (approach[:, a] + ride < approach[:, b]) & (problem.fleet.buses > 0)
        return bool(sooner.any() or travel.empty[c, a] + ride < travel.empty[c, b])
    return True
