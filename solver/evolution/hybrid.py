"""`hybrid`: the improved NSGA-II, from good first plans, with local search on every offspring."""

from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from solver.evolution.budget import Budget
from solver.evolution.construction import construct
from solver.evolution.initial_solutions import descend
from solver.evolution.offspring import Offspring, OffspringPlanner
from solver.kernels.compiling import Floats
from solver.local_search.archive import Candidate, shortfalls
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.relaxation.bound import Relaxation, relax
from solver.relaxation.rounding import Rounding
from solver.scenario import Strategy
from solver.stop import StoppedBy

# The search has converged when the front moves by less than a share, over some generations.
WINDOW = 2
LEAST_GAIN, LEAST_GAIN_NEAR_OPTIMUM = 0.002, 0.001
# A search improves a simpler strategy's constructed plans by less than this.
MOST_IMPROVEMENT = {"combined": 0.2, "all_stop": 0.08, "single": 0.2}
SIMPLER: tuple[Strategy, ...] = ("combined", "all_stop", "single")
FEW_BUSLOADS = 80


def run_hybrid(pool: SearchPool, relaxation: Relaxation | None) -> StoppedBy:
    construct(pool)
    search = Hybrid(pool, relaxation)
    if pool.strategy != "flexible" or pool.stop():
        search.seed()
        return search.evolve()

    with ExitStack() as stack:
        # `combined` holds `single`, but a small case has few plans, and one missed is a wide gap.
        names = SIMPLER if search.budget.busloads < FEW_BUSLOADS else SIMPLER[:2]
        simpler = [stack.enter_context(pool.working_on(name)) for name in names]
        for other in simpler:
            construct(other)
            pool.archive.add(other.archive.plans)
        # Where the relaxation applies, `combined` is quick to solve and the best start there is.
        if pool.problem.flows.all_present:
            search.borrow_from(simpler.pop(0))
        search.seed()
        for other in simpler:
            search.borrow_from(other)
    return search.evolve()


class Hybrid:
    def __init__(self, pool: SearchPool, relaxation: Relaxation | None) -> None:
        self.pool, self.archive = pool, pool.archive
        self.random = np.random.default_rng(pool.problem.options.seed)
        self.rounding = Rounding(pool, relaxation, self.random) if relaxation else None
        self.budget = Budget.of(pool, rounding=bool(relaxation))

    @property
    def planner(self) -> OffspringPlanner:
        return OffspringPlanner(self.archive, self.budget, self.pool.problem.max_buses, self.random)

    def seed(self) -> None:
        """Make good first plans, all along the front."""
        if self.rounding:
            self.rounding.round_once()
        if self.archive.unserved:
            self.budget = Budget.of(self.pool, rounding=False)
            self._improve(self.planner.carrying_more(8, 3))
        if not self.budget.polishing:
            # A long annealing has nothing to show until it cools, and a user may stop it first.
            for budget in (*self.budget.rough_passes(), self.budget):
                descend(self.pool, budget, self.random)

    def borrow_from(self, simpler: SearchPool) -> None:
        """Solve a simpler strategy as its own job would, unless it is too far behind to matter."""
        mine, theirs = self.archive, simpler.archive
        margin = MOST_IMPROVEMENT[simpler.strategy]
        if mine.unserved or theirs.unserved:
            near = theirs.unserved - mine.unserved < margin * simpler.problem.passengers / 2
        else:
            near = shortfalls(mine.points, theirs.points).max() > -margin
        if (near or self.budget.busloads < FEW_BUSLOADS) and not simpler.stop():
            other = Hybrid(simpler, relax(simpler.problem, simpler.strategy, simpler.stop))
            other.seed()
            other.evolve()
            mine.add(theirs.plans)

    def evolve(self) -> StoppedBy:
        pool, archive = self.pool, self.archive
        size, generations = pool.problem.options.search_size
        algorithm = NSGA2(pop_size=size)
        algorithm.setup(Problem(1, 2, 1), seed=self.planner.seed(), termination=NoTermination())
        algorithm.tell(_population(archive.plans))
        history = [(archive.unserved, archive.points)]
        for generation in range(generations):
            if pool.strategy == pool.problem.options.strategy:
                pool.stop.report(max(1 - 0.4 * 0.7**generation, generation / generations))
            if pool.stop():
                break
            before = set(archive.plans)
            if self.rounding:
                self.rounding.round_once()
            self._improve(self.planner.generation(algorithm))
            if new := [plan for plan in archive.plans if plan not in before]:
                algorithm.tell(_population(new))
            history.append((archive.unserved, archive.points))
            if len(history) > WINDOW and self._has_stalled_since(*history[-1 - WINDOW]):
                return "converged"
        return "generations"

    def _has_stalled_since(self, unserved: int, points: Floats) -> bool:
        """The front's gain is its average move, or a tenth of its largest."""
        moves = shortfalls(points, self.archive.points)
        least = LEAST_GAIN_NEAR_OPTIMUM if self.rounding else LEAST_GAIN
        return unserved == self.archive.unserved and max(moves.mean(), moves.max() / 10) < least

    def _improve(self, children: Sequence[Offspring]) -> None:
        def improve(local: LocalSearch, offspring: Offspring) -> list[Candidate]:
            local.load(offspring.solution)
            return local.improve(offspring.params, self.archive)

        self.pool.gather(improve, children)


def _population(plans: Sequence[Candidate]) -> Population:
    return Population.new(
        plan=list(plans),
        F=np.array([(plan.cost, plan.delay_sum) for plan in plans]),
        G=np.array([[plan.unserved] for plan in plans], float),
    )
