"""The constructed plans that `hybrid` starts from."""

import math

import numpy as np

from solver.kernels.compiling import Ints
from solver.local_search.archive import Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import NO_BUSES, LocalSearch

FLEETS = 10
PATIENCES = (math.inf, 20.0, 8.0)


def construct(pool: SearchPool) -> None:
    """Plans for fleets from the least to the largest. The first two are built come what may."""
    most = int(pool.data.rules["max_buses"])
    ends = construct_ends(pool, NO_BUSES)
    if pool.strategy == "routes":
        return
    timed = pool.data.flows["last_appearance"].any() and pool.strategy != "all_stop"
    least = max(ends[0].buses * 0.7, 1)
    fleets = np.unique(
        np.geomspace(least, most if timed else max(ends[1].buses, least), FLEETS).round()
    )
    policies = [(int(n), patience) for n in fleets for patience in PATIENCES[: 3 if timed else 1]]
    pool.gather(lambda local, policy: [_build(local, NO_BUSES, *policy)], policies)


def construct_ends(pool: SearchPool, start: Ints) -> list[Candidate]:
    """The plan with service added for everybody: by as few buses as will do, and by all."""
    fleets = (0, int(pool.data.rules["max_buses"]))
    ends = pool.map(lambda local, fleet: _build(local, start, fleet, math.inf), fleets)
    pool.add(ends)
    return ends


def _build(local: LocalSearch, start: Ints, fleet: int, patience: float) -> Candidate:
    local.load(start)
    local.repair(fleet, patience)
    return local.candidate()
