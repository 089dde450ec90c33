"""`hybrid`: the improved NSGA-II, from good first plans, with local search on every offspring."""

from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from solver.evolution.budget import Effort
from solver.evolution.construction import construct
from solver.evolution.initial_solutions import descend
from solver.evolution.offspring import Breeder, Offspring
from solver.kernels.compiling import Floats
from solver.local_search.archive import Candidate, shortfalls
from solver.local_search.pool import Crew
from solver.local_search.search import Workbench
from solver.relaxation.bound import Relaxation, relax
from solver.relaxation.rounding import Prospector
from solver.scenario import Strategy
from solver.stop import StoppedBy

# The search has converged when the front moves by less than a share, over some generations.
WINDOW = 2
LEAST_GAIN, LEAST_GAIN_NEAR_OPTIMUM = 0.002, 0.001
# A search improves a simpler strategy's constructed plans by less than this.
MOST_IMPROVEMENT = {"combined": 0.2, "all_stop": 0.08, "single": 0.2}
SIMPLER: tuple[Strategy, ...] = ("combined", "all_stop", "single")
FEW_BUSLOADS = 80


def run_hybrid(crew: Crew, relaxation: Relaxation | None) -> StoppedBy:
    construct(crew)
    search = Hybrid(crew, relaxation)
    if crew.strategy != "flexible" or crew.stop():
        search.sow()
        return search.evolve()

    with ExitStack() as stack:
        # `combined` holds `single`, but a small case has few plans, and one missed is a wide gap.
        names = SIMPLER if search.effort.busloads < FEW_BUSLOADS else SIMPLER[:2]
        simpler = [stack.enter_context(crew.working_on(name)) for name in names]
        for other in simpler:
            construct(other)
            crew.archive.add(other.archive.plans)
        # Where the relaxation applies, `combined` is quick to solve and the best start there is.
        if crew.problem.flows.all_present:
            search.borrow_from(simpler.pop(0))
        search.sow()
        for other in simpler:
            search.borrow_from(other)
    return search.evolve()


class Hybrid:
    def __init__(self, crew: Crew, relaxation: Relaxation | None) -> None:
        self.crew, self.archive = crew, crew.archive
        self.random = np.random.default_rng(crew.problem.options.seed)
        self.prospector = Prospector(crew, relaxation, self.random) if relaxation else None
        self.effort = Effort.of(crew, prospecting=bool(relaxation))

    @property
    def breeder(self) -> Breeder:
        return Breeder(self.archive, self.effort, self.crew.problem.max_buses, self.random)

    def sow(self) -> None:
        """Make good first plans, all along the front."""
        if self.prospector:
            self.prospector.prospect()
        if self.archive.unserved:
            self.effort = Effort.of(self.crew, prospecting=False)
            self._improve(self.breeder.carrying_more(8, 3))
        if not self.effort.polishing:
            # A long annealing has nothing to show until it cools, and a user may stop it first.
            for effort in (*self.effort.rehearsals(), self.effort):
                descend(self.crew, effort, self.random)

    def borrow_from(self, simpler: Crew) -> None:
        """Solve a simpler strategy as its own job would, unless it is too far behind to matter."""
        mine, theirs = self.archive, simpler.archive
        margin = MOST_IMPROVEMENT[simpler.strategy]
        if mine.unserved or theirs.unserved:
            near = theirs.unserved - mine.unserved < margin * simpler.problem.passengers / 2
        else:
            near = shortfalls(mine.points, theirs.points).max() > -margin
        if (near or self.effort.busloads < FEW_BUSLOADS) and not simpler.stop():
            other = Hybrid(simpler, relax(simpler.problem, simpler.strategy, simpler.stop))
            other.sow()
            other.evolve()
            mine.add(theirs.plans)

    def evolve(self) -> StoppedBy:
        crew, archive = self.crew, self.archive
        size, generations = crew.problem.options.search_size
        algorithm = NSGA2(pop_size=size)
        algorithm.setup(Problem(1, 2, 1), seed=self.breeder.seed(), termination=NoTermination())
        algorithm.tell(_population(archive.plans))
        history = [(archive.unserved, archive.points)]
        for generation in range(generations):
            if crew.strategy == crew.problem.options.strategy:
                crew.stop.report(max(1 - 0.4 * 0.7**generation, generation / generations))
            if crew.stop():
                break
            before = set(archive.plans)
            if self.prospector:
                self.prospector.prospect()
            self._improve(self.breeder.generation(algorithm))
            if new := [plan for plan in archive.plans if plan not in before]:
                algorithm.tell(_population(new))
            history.append((archive.unserved, archive.points))
            if len(history) > WINDOW and self._has_stalled_since(*history[-1 - WINDOW]):
                return "converged"
        return "generations"

    def _has_stalled_since(self, unserved: int, points: Floats) -> bool:
        """The front's gain is its average move, or a tenth of its largest."""
        moves = shortfalls(points, self.archive.points)
        least = LEAST_GAIN_NEAR_OPTIMUM if self.prospector else LEAST_GAIN
        return unserved == self.archive.unserved and max(moves.mean(), moves.max() / 10) < least

    def _improve(self, brood: Sequence[Offspring]) -> None:
        def improve(bench: Workbench, offspring: Offspring) -> list[Candidate]:
            bench.load(offspring.roster)
            return bench.improve(offspring.aim, self.archive)

        self.crew.gather(improve, brood)


def _population(plans: Sequence[Candidate]) -> Population:
    return Population.new(
        plan=list(plans),
        F=np.array([(plan.cost, plan.delay_sum) for plan in plans]),
        G=np.array([[plan.unserved] for plan in plans], float),
    )
