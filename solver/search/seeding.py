"""The first plans of `hybrid`: constructed, or rounded from the linear relaxation."""

import math

import numpy as np

from solver.compiled import Ints
from solver.relaxation import Optimum, Relaxation
from solver.search.archive import Candidate
from solver.search.crew import Crew
from solver.search.roster import Duty, pack
from solver.search.workbench import NO_BUSES, Workbench

FLEETS = 10
PATIENCES = (math.inf, 20.0, 8.0)
PROMISING_COLUMNS = 150


def construct(crew: Crew) -> list[Candidate]:
    """Plans for fleets from the least to the largest. The first two are built come what may."""

    def build(bench: Workbench, habits: tuple[int, float]) -> list[Candidate]:
        bench.load(NO_BUSES)
        bench.mend(*habits)
        return [bench.candidate()]

    most = crew.problem.max_buses
    ends = [plan for [plan] in crew.map(build, [(0, math.inf), (most, math.inf)])]
    crew.archive.add(ends)
    timed = crew.world.rules["timed"] and crew.strategy != "all_stop"
    least = max(ends[0].buses * 0.7, 1)
    fleets = np.unique(
        np.geomspace(least, most if timed else max(ends[1].buses, least), FLEETS).round()
    )
    habits = [(int(n), patience) for n in fleets for patience in PATIENCES[: 3 if timed else 1]]
    return [*ends, *(plan for plans in crew.gather(build, habits) for plan in plans)]


def rounded(
    crew: Crew, relaxation: Relaxation, optimum: Optimum, random: np.random.Generator
) -> Ints:
    """Whole buses by systematic sampling, which keeps each depot's total to within one."""
    counts = np.diff(np.floor(np.cumsum(np.append(0, optimum.buses)) + random.uniform(0.01, 0.99)))
    ready = np.rint(crew.problem.fleet.ready_minute * 100).astype(int)
    buses = np.repeat(relaxation.columns.buses, np.maximum(counts, 0).astype(int), axis=0).tolist()
    return pack(
        Duty(depot, ready[depot], ((first, second) * count)[:count])
        for depot, first, second, count in buses
    )


def promising_buses(relaxation: Relaxation, cost: float) -> Ints:
    """The columns that the relaxation rates best at about this cost, the very best first."""
    optimum = min(relaxation.optima, key=lambda optimum: abs(optimum.cost - cost))
    best = np.argsort(optimum.reduced_cost, kind="stable")[:PROMISING_COLUMNS]
    return relaxation.columns.buses[best]
