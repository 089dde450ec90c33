"""The constructed plans that `hybrid` starts from."""

import math

import numpy as np

from solver.local_search.archive import Candidate
from solver.local_search.pool import Crew
from solver.local_search.search import NO_BUSES, Workbench

FLEETS = 10
PATIENCES = (math.inf, 20.0, 8.0)


def construct(crew: Crew) -> None:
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
    crew.gather(build, habits)
