"""How much work `hybrid` puts into a problem.

Work is counted in steps of the kernels, never in seconds, so that a search repeats exactly.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.local_search.pool import Crew

# For the first plans, times the square root of the number of busloads.
WORK = {"single": 6e6, "combined": 8e6, "all_stop": 1.5e7, "flexible": 2e7}
POLISHING_WORK = 1.5e6
MOST_DOUBLED_WORK = 6.5e8
LEAST_WORK = 500_000
WORK_PER_SECOND = 6e7  # of two modest cores
REHEARSAL = 60_000_000  # the work for rough first plans, where the real ones take far more
SHARE_OF_TIME = 0.5  # of `max_seconds`, that the first plans may take


@dataclass(frozen=True)
class Effort:
    busloads: int
    sowing: int  # the work for all the first plans
    heat: float  # where their annealing starts
    polishing: bool  # whether prospecting leaves the annealing little to do

    @classmethod
    def of(cls, crew: Crew, *, prospecting: bool) -> Self:
        problem, rules = crew.problem, crew.world.rules
        busloads = int(np.ceil(problem.flows.passengers / rules["seats"]).sum())
        # Prospecting scores plans as first-come, so under even boarding it only comes near.
        polishing = prospecting and not rules["even"]
        unit = POLISHING_WORK if polishing else WORK[crew.strategy]
        work = unit * min(busloads / 10, math.sqrt(busloads))
        if crew.strategy == "flexible" and rules["timed"]:
            # Timing runs to meet arrivals settles slowly. A large case cannot afford more.
            work = max(work, min(2 * work, MOST_DOUBLED_WORK))
        affordable = SHARE_OF_TIME * problem.options.max_seconds * WORK_PER_SECOND
        # A large plan gets few moves for each run, and has no time to recover from much heat.
        heat = 0.05 * min(1, math.sqrt(120 / busloads))
        return cls(busloads, max(int(min(work, affordable)), LEAST_WORK), heat, polishing)

    def rehearsals(self) -> list[Self]:
        return [replace(self, sowing=REHEARSAL)] if self.sowing > 8 * REHEARSAL else []

    @property
    def offspring(self) -> int:
        return self.sowing // 48

    @property
    def reheat(self) -> float:
        """For a plan that is good already."""
        return self.heat / 2
