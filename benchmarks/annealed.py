"""A reference for where no integer program applies: long annealing, for four sizes of fleet."""

import math

import numpy as np

from solver.evolution.budget import Budget
from solver.evolution.construction import construct
from solver.kernels.compiling import Floats
from solver.local_search.annealing import AnnealingParams
from solver.local_search.archive import Archive, Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.model.problem import Problem
from solver.stop import Stop

PLACES = (0.15, 0.4, 0.65, 0.85)  # along the constructed front


def annealed_front(problem: Problem) -> Floats | None:
    """Each point gets as much work as `hybrid` spends on all its first plans together."""
    with SearchPool(problem, problem.options.strategy, Stop(math.inf), threads=2) as pool:
        construct(pool)
        budget, built = Budget.of(pool, rounding=False), pool.archive

        def anneal(local: LocalSearch, start: Candidate) -> Candidate:
            share = float(np.clip(built.delay_share(start, 0.25), 0.1, 0.7))
            local.load(start.solution)
            found = Archive(problem.passengers)
            found.add(
                local.improve(
                    AnnealingParams(share, budget.initial, budget.heat, 0, start.buses), found
                )
            )
            return found.plans[int((found.logs @ (1 - share, share)).argmin())]

        plans = pool.map(anneal, [built.plans[int(at * len(built.plans))] for at in PLACES])
    served = problem.passengers - max(plan.unserved for plan in plans)
    return np.array([(p.cost, p.delay_sum / served, p.buses) for p in plans]) if served else None
