"""A reference for where no integer program applies: long annealing, for four sizes of fleet."""

import math

import numpy as np

from solver.evolution.budget import Effort
from solver.evolution.construction import construct
from solver.kernels.compiling import Floats
from solver.local_search.annealing import Aim
from solver.local_search.archive import Archive, Candidate
from solver.local_search.pool import Crew
from solver.local_search.search import Workbench
from solver.model.problem import Problem
from solver.stop import Stop

PLACES = (0.15, 0.4, 0.65, 0.85)  # along the constructed front


def annealed_front(problem: Problem) -> Floats | None:
    """Each point gets as much work as `hybrid` spends on all its first plans together."""
    with Crew(problem, problem.options.strategy, Stop(math.inf), threads=2) as crew:
        construct(crew)
        effort, built = Effort.of(crew, prospecting=False), crew.archive

        def anneal(bench: Workbench, start: Candidate) -> Candidate:
            share = float(np.clip(built.delay_share(start, 0.25), 0.1, 0.7))
            bench.load(start.roster)
            found = Archive(problem.passengers)
            found.add(bench.improve(Aim(share, effort.sowing, effort.heat, 0, start.buses), found))
            return found.plans[int((found.logs @ (1 - share, share)).argmin())]

        plans = crew.map(anneal, [built.plans[int(at * len(built.plans))] for at in PLACES])
    served = problem.passengers - max(plan.unserved for plan in plans)
    return np.array([(p.cost, p.delay_sum / served, p.buses) for p in plans]) if served else None
