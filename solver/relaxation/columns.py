"""Every bus that `single` or `combined` allows, as the columns of a linear program.

With everybody present at minute 0 a bus gains nothing by leaving late, so it is described by its
depot, its cycle and how often it repeats that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, combinations, islice, product
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, record
from solver.model.flows import INSTANT
from solver.model.problem import Problem
from solver.scenario import Strategy
from solver.timetable.runs import make_run
from solver.timetable.solution import Duty, pack

MOST_DELIVERIES = 120_000
NEVER = 1e9  # minutes, for a way back that is unknown


class Leg(NamedTuple):
    origin: int
    destination: int
    flow: int  # or -1
    run: int


# A shuttle has no second flow (-1). The ends are when the two legs last arrive.
COLUMN = record(
    "f8 cost first_end second_end period",
    "i4 depot cycle repeats most_repeats seats first_flow second_flow",
)


@dataclass(frozen=True)
class Columns:
    """A delivery is one run of one column: seats that bring a flow home at a certain minute."""

    table: Records
    cycles: list[tuple[int, ...]]  # their runs
    first_column: Ints  # [depot, cycle]: the column with one repeat, or -1; the others follow it
    delivery_column: Ints
    delivery_flow: Ints
    delivery_minute: Floats

    def __len__(self) -> int:
        return len(self.table)

    def solution(self, problem: Problem, chosen: Ints) -> Ints:
        """The plan that sends one bus for each entry."""
        ready = problem.fleet.ready_minute.tolist()
        return pack(
            Duty(depot, round(ready[depot] * 100), self.cycles[cycle] * repeats)
            for depot, cycle, repeats in self.table[["depot", "cycle", "repeats"]][
                np.sort(chosen)
            ].tolist()
        )


def find_columns(problem: Problem, strategy: Strategy) -> Columns | None:
    """None if there are too many, or no bus can finish a cycle in time."""
    depots = np.flatnonzero(problem.fleet.buses > 0).tolist()
    cycles = list(islice(_cycles(problem, strategy), MOST_DELIVERIES // len(depots) + 1))
    if len(cycles) * len(depots) > MOST_DELIVERIES:
        return None
    first_column = np.full((len(problem.fleet.buses), len(cycles)), -1)
    rows: list[tuple[float, ...]] = []
    deliveries: list[tuple[int, int, float]] = []
    for depot, (number, cycle) in product(depots, enumerate(cycles)):
        ends, period = _first_ends(problem, depot, cycle)
        flows = [leg.flow for leg in cycle]
        seats, ready = int(problem.fleet.seats[depot]), problem.fleet.ready_minute[depot]
        most = math.ceil(max(problem.flows.passengers[flow] for flow in flows if flow >= 0) / seats)
        spare = problem.scenario.time_limit_minutes + INSTANT - ends[-1]
        if not spare >= 0:
            continue
        most = int(min(most, spare / max(period, 1e-9) + 1))
        if len(deliveries) + most * (most + 1) // 2 * len(cycle) > MOST_DELIVERIES:
            return None
        first_column[depot, number] = len(rows)
        arrivals = []
        for repeats in range(1, most + 1):
            arrivals += [(flow, end) for flow, end in zip(flows, ends, strict=True) if flow >= 0]
            deliveries += [(len(rows), flow, end) for flow, end in arrivals]
            cost = problem.fleet.cost_per_dispatch[depot]
            cost += problem.fleet.cost_per_hour[depot] * (ends[-1] - ready) / 60
            counts = (depot, number, repeats, most, seats, flows[0], [*flows, -1][1])
            rows.append((cost, ends[0], ends[-1], period, *counts))
            ends = [end + period for end in ends] if repeats < most else ends
    if not rows:
        return None
    column, flow, minute = np.array(deliveries).T
    runs = [tuple(leg.run for leg in cycle) for cycle in cycles]
    return Columns(
        np.array(rows, COLUMN), runs, first_column, column.astype(int), flow.astype(int), minute
    )


def _first_ends(problem: Problem, depot: int, cycle: tuple[Leg, ...]) -> tuple[list[float], float]:
    """When each leg first arrives, and how long a cycle takes."""
    travel = problem.travel
    start = float(problem.fleet.ready_minute[depot] + travel.approach[depot, cycle[0].origin])
    rides = (travel.dwell + float(travel.loaded[leg.origin, leg.destination]) for leg in cycle)
    ends = list(accumulate(rides, initial=start))[1:]
    back = float(travel.empty[cycle[-1].destination, cycle[0].origin])
    return ends, min(ends[-1] - start + back, NEVER)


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
