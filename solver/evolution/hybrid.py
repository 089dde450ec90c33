"""`hybrid`: the improved NSGA-II, from good first plans, with local search on every offspring."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from solver.evolution.budget import BRIEF_WORK, SHORT_SECONDS, WORK_PER_SECOND, Budget
from solver.evolution.construction import construct, construct_ends
from solver.evolution.initial_solutions import descend, mend
from solver.evolution.offspring import Offspring, OffspringPlanner
from solver.evolution.route_sets import RouteSets
from solver.kernels.compiling import Floats
from solver.local_search.archive import Candidate, shortfalls
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.model.flows import MAX_PASSENGERS
from solver.relaxation.bound import Relaxation, relax
from solver.relaxation.rounding import Rounding
from solver.scenario import Strategy
from solver.stop import StoppedBy

# The search has converged when the front moves by less than a share, over some generations.
WINDOW = 2
LEAST_GAIN, LEAST_GAIN_NEAR_OPTIMUM = 0.002, 0.0005
# A search improves a simpler strategy's constructed plans by less than this.
MOST_GAIN = {"routes": 0.08, "combined": 0.2, "all_stop": 0.08, "single": 0.2}
TRIAL_SHARE, MOST_GAIN_AFTER_TRIAL = 0.1, 0.03  # and so, after a search with a share of its work
SIMPLER: tuple[Strategy, ...] = ("combined", "all_stop", "single")
FEW_BUSLOADS = 80
SLOW_START = 0.15  # of `max_seconds`: after such a construction, simpler strategies get no time


def run_hybrid(pool: SearchPool, relaxation: Relaxation | None) -> StoppedBy:
    search = Hybrid(pool, relaxation)
    if pool.carries_on:
        search.mend()
    elif pool.strategy == "flexible":
        _seed_flexible(search)
    else:
        search.construct()
        search.seed()
        _borrow_the_shuttle(search)
    return search.persevere() if pool.problem.options.effort == "thorough" else search.evolve()


def _seed_flexible(search: "Hybrid") -> None:
    """Every plan of a simpler strategy is a flexible plan too."""
    pool = search.pool
    began = pool.stop.seconds
    search.construct()
    if not pool.archive.unserved and pool.stop.seconds - began > SLOW_START * pool.stop.max_seconds:
        pool.hurry()
        search.seed()
        return
    # `combined` holds `single`, but a small case has few plans, and one missed is a wide gap.
    names = SIMPLER if search.budget.busloads < FEW_BUSLOADS else SIMPLER[:2]
    names = ("routes", *names) if pool.data.rules["kerbside"] else names
    with ExitStack() as stack:
        pools = (stack.enter_context(pool.working_on(name)) for name in names if not pool.stop())
        simpler = []
        for other in pools:
            simpler.append(Hybrid(other, None))
            simpler[-1].construct()
            pool.add(other.archive.plans)
            other.free_memory()
        search.seed()
        for each in [] if pool.hurried else simpler:
            search.borrow_from(each.pool)


def _borrow_the_shuttle(search: "Hybrid") -> None:
    """With a route for each section and few more, the all-stop shuttle can be the best of them."""
    pool, sections = search.pool, len(search.pool.problem.sections)
    few = pool.strategy == "routes" and sections <= pool.problem.max_routes < 2 * sections
    if few and not (pool.hurried or pool.stop()):
        with pool.working_on("all_stop") as shuttle:
            construct(shuttle)
            search.borrow_from(shuttle)


class Hybrid:
    def __init__(self, pool: SearchPool, relaxation: Relaxation | None, share: float = 1) -> None:
        """It does a `share` of the usual work."""
        self.pool, self.archive, self.share = pool, pool.archive, share
        self.random = np.random.default_rng(pool.problem.options.seed)
        self.rounding = Rounding(pool, relaxation, self.random) if relaxation else None
        self.budget = Budget.of(pool, rounding=bool(relaxation), share=share)
        self.route_sets: RouteSets | None = None

    @property
    def planner(self) -> OffspringPlanner:
        return OffspringPlanner(self.archive, self.budget, self.pool.data, self.random)

    def construct(self) -> None:
        construct(self.pool)
        if self.pool.strategy == "routes" and not self.pool.stop():
            self.route_sets = RouteSets(self.pool, self.budget, self.random)
            self.route_sets.search(self.budget.trials)

    def mend(self) -> None:
        """Start from the standing orders. If that leaves people behind, start afresh as well."""
        construct_ends(self.pool, self.pool.starts[0])
        mend(self.pool, self.budget, self.random)
        if self.archive.unserved:
            self.construct()
            self.seed()

    def seed(self) -> None:
        """Make good first plans, all along the front."""
        if self.rounding:
            if self.pool.stop.max_seconds < SHORT_SECONDS:  # then rounding may not finish
                descend(self.pool, replace(self.budget, initial=BRIEF_WORK), self.random)
            self.rounding.round_once()
        if self.archive.unserved:
            self.budget = Budget.of(self.pool, rounding=False, share=self.share)
            self._improve(self.planner.carrying_more(8, 3))
        if not self.budget.polishing:
            # A long annealing has nothing to show until it cools, and a user may stop it first.
            rough = self.budget.rough_passes()
            thorough = self.pool.problem.options.effort == "thorough"  # then more is to come
            for budget in rough if thorough and rough else (*rough, self.budget):
                before = self.pool.work
                descend(self.pool, budget, self.random)
            if self.pool.hurried:
                self.budget = replace(self.budget, initial=self.pool.work - before)

    def borrow_from(self, simpler: SearchPool) -> None:
        """Solve a simpler strategy as its own job would, unless it is too far behind to matter."""
        small = self.budget.busloads < FEW_BUSLOADS
        if simpler.stop() or not (small or self._is_near(simpler, MOST_GAIN[simpler.strategy])):
            return
        relaxation = relax(simpler.problem, simpler.strategy, simpler.stop)
        front = self.archive.points / [1, simpler.problem.passengers]
        if relaxation and not self.archive.unserved and not relaxation.could_beat(front):
            return
        if not (small or relaxation):
            Hybrid(simpler, None, TRIAL_SHARE).seed()
        short = simpler.archive.unserved and not self.archive.unserved
        if small or relaxation or (not short and self._is_near(simpler, MOST_GAIN_AFTER_TRIAL)):
            other = Hybrid(simpler, relaxation)
            other.seed()
            other.evolve()
        self.pool.add(simpler.archive.plans)
        simpler.free_memory()
        if simpler.hurried:
            self.pool.hurry()

    def _is_near(self, other: SearchPool, margin: float) -> bool:
        mine, theirs = self.archive, other.archive
        if mine.unserved or theirs.unserved:
            return theirs.unserved - mine.unserved < margin * other.problem.passengers / 2
        return bool(shortfalls(mine.points, theirs.points).max() > -margin)

    def persevere(self) -> StoppedBy:
        """Anneal the whole front again, as slowly as the time left allows, until it is up."""
        pool, stop = self.pool, self.pool.stop
        if self.rounding:
            self.evolve()
            while not stop() and stop.seconds_left > stop.seconds:  # for half of the time
                self.rounding.round_once()
        self.budget, self.rounding = Budget.of(pool, rounding=False), None
        pace = WORK_PER_SECOND / 2 * pool.threads
        while not stop():
            began, work = stop.seconds, pool.work
            self.budget = self.budget.longer(pace * stop.seconds_left)
            if self.route_sets:
                self.route_sets.search(self.budget.trials)
            descend(pool, self.budget, self.random)
            pace = (pool.work - work) / max(stop.seconds - began, 1e-3) or pace
            self.budget = self.budget.longer(pace * stop.seconds_left * 2, growth=1)
            self.evolve()
        return "max_seconds"

    def evolve(self) -> StoppedBy:
        pool, archive, options = self.pool, self.archive, self.pool.problem.options
        size, generations = options.search_size
        algorithm = NSGA2(pop_size=size)
        algorithm.setup(Problem(1, 2, 1), seed=self.planner.seed(), termination=NoTermination())
        algorithm.tell(_population(archive.plans))
        history = [(archive.shortfall, archive.points)]
        for generation in range(generations):
            if pool.strategy == options.strategy and options.effort == "normal":
                pool.stop.report(max(1 - 0.4 * 0.7**generation, generation / generations))
            if pool.stop():
                break
            before = set(archive.plans)
            if self.rounding:
                self.rounding.round_once()
            self._improve(self.planner.generation(algorithm))
            if new := [plan for plan in archive.plans if plan not in before]:
                algorithm.tell(_population(new))
            history.append((archive.shortfall, archive.points))
            if len(history) > WINDOW and self._has_stalled_since(*history[-1 - WINDOW]):
                return "converged"
        return "generations"

    def _has_stalled_since(self, shortfall: tuple[int, int], points: Floats) -> bool:
        """The front's gain is its average move, or a tenth of its largest."""
        moves = shortfalls(points, self.archive.points)
        least = LEAST_GAIN_NEAR_OPTIMUM if self.rounding else LEAST_GAIN
        return shortfall == self.archive.shortfall and max(moves.mean(), moves.max() / 10) < least

    def _improve(self, children: Sequence[Offspring]) -> None:
        def improve(local: LocalSearch, offspring: Offspring) -> list[Candidate]:
            local.load(offspring.solution)
            return local.improve(offspring.params, self.archive)

        self.pool.gather(improve, children)


def _population(plans: Sequence[Candidate]) -> Population:
    return Population.new(
        plan=list(plans),
        F=np.array([(plan.cost, plan.delay_sum) for plan in plans]),
        G=np.array([[plan.unserved * MAX_PASSENGERS + plan.late] for plan in plans], float),
    )
