"""How much work `hybrid` puts into a problem.

Work is counted in steps of the kernels, never in seconds, so that a search repeats exactly.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.local_search.pool import SearchPool

# For the first plans, times the square root of the number of busloads.
WORK = {"single": 6e6, "combined": 8e6, "all_stop": 1.5e7, "flexible": 1.1e7, "routes": 6e6}
POLISHING_WORK = 1.5e6
MOST_DOUBLED_WORK = 3.6e8
TRIALS_SHARE = 1.2  # times the first plans' work, for trying out sets of routes
REPLAN_SHARE = 0.25  # a re-plan starts from a good plan
HEAT, REHEAT = 0.1, 0.18
HEAT_GROWTH, MOST_HEAT = 1 / 3, 0.25  # a longer annealing gains by starting hotter
OFFSPRING_PARTS = 96
SHORT_SECONDS, BRIEF_WORK = 3, 6_000_000
LEAST_WORK = 500_000
WORK_PER_SECOND = 1.2e8  # of two cores
ROUGH_WORK = 30_000_000  # the work for rough first plans, where the real ones take far more
SHARE_OF_TIME = 0.5  # of the time left, that another round of a thorough search plans for


@dataclass(frozen=True)
class Budget:
    busloads: int
    initial: int  # the work for all the first plans
    trials: int  # the work for trying out sets of routes
    heat: float  # where their annealing starts
    polishing: bool  # whether rounding leaves the annealing little to do

    @classmethod
    def of(cls, pool: SearchPool, *, rounding: bool, share: float = 1) -> Self:
        problem, rules = pool.problem, pool.data.rules
        busloads = max(int(np.ceil(pool.data.flows["passengers"] / rules["seats"]).sum()), 1)
        # Rounding scores plans as first-come, so under even boarding it only comes near.
        polishing = rounding and not rules["even"]
        unit = POLISHING_WORK if polishing else WORK[pool.strategy]
        # A few buses have few plans, however many people there are.
        work = unit * min(busloads / 10, math.sqrt(busloads), 0.15 * rules["max_buses"] ** 1.5)
        arriving = pool.data.flows["last_appearance"].any()
        if pool.strategy == "flexible" or (pool.strategy == "routes" and arriving):
            # Free runs, and runs timed to meet arrivals, settle slowly. A large case cannot wait.
            work = max(work, min(2 * work, MOST_DOUBLED_WORK * unit / WORK["flexible"]))
        work *= share * (REPLAN_SHARE if problem.standing else 1)
        affordable = problem.options.max_seconds * WORK_PER_SECOND
        # A large plan gets few moves for each run, and has no time to recover from much heat.
        heat = HEAT * min(1, math.sqrt(120 / busloads))
        initial = max(int(min(work, affordable)), LEAST_WORK)
        trials = int(min(TRIALS_SHARE * initial, 0.5 * affordable))
        return cls(busloads, initial, trials, heat, polishing)

    def longer(self, work_left: float, growth: float = 16) -> Self:
        """For another round of a thorough search."""
        work = max(int(min(growth * self.initial, SHARE_OF_TIME * work_left)), LEAST_WORK)
        heat = min(self.heat * (work / self.initial) ** HEAT_GROWTH, MOST_HEAT)
        return replace(self, initial=work, trials=work // 2, heat=heat)

    def rough_passes(self) -> list[Self]:
        return [replace(self, initial=ROUGH_WORK)] if self.initial > 4 * ROUGH_WORK else []

    @property
    def offspring(self) -> int:
        return self.initial // OFFSPRING_PARTS

    @property
    def reheat(self) -> float:
        """For a plan that is good already."""
        return self.heat * REHEAT
