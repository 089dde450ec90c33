"""The constructed plans that `hybrid` starts from."""

import math

import numpy as np

from solver.local_search.archive import Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import NO_BUSES, LocalSearch

FLEETS = 10
PATIENCES = (math.inf, 20.0, 8.0)


def construct(pool: SearchPool) -> None:
    """Plans for fleets from the least to the largest. The first two are built come what may."""

    def build(local: LocalSearch, policy: tuple[int, float]) -> list[Candidate]:
        local.load(NO_BUSES)
        local.repair(*policy)
        return [local.candidate()]

    most = pool.problem.max_buses
    ends = [plan for [plan] in pool.map(build, [(0, math.inf), (most, math.inf)])]
    pool.archive.add(ends)
    timed = pool.data.rules["timed"] and pool.strategy != "all_stop"
    least = max(ends[0].buses * 0.7, 1)
    fleets = np.unique(
        np.geomspace(least, most if timed else max(ends[1].buses, least), FLEETS).round()
    )
    policy = [(int(n), patience) for n in fleets for patience in PATIENCES[: 3 if timed else 1]]
    pool.gather(build, policy)
