"""The first plans of `routes`: the fluid model proposes sets of routes, and short searches judge.

The model knows a poor set from a good one, but not the best of the good ones. So for each of a few
fleets, its proposals are tried, and the winners are varied and tried again.
"""

from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from solver.evolution.budget import Budget
from solver.kernels.compiling import Ints
from solver.local_search.annealing import ANY_FLEET, AnnealingParams
from solver.local_search.archive import TINY, Archive, Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.route_design.choice import (
    LATE_WEIGHT,
    UNSERVED_WEIGHT,
    Brief,
    Design,
    design,
    route_count,
)
from solver.route_design.first_plan import first_plan
from solver.route_design.surrogate import most_promising

CHEAP_SHARE, QUICK_SHARE = 0.1, 0.7
FLEETS, ROUNDS, MOST_ROUNDS = 5, 16, 64
FRESH_ROUNDS = 4  # the first so many also anneal the model afresh
LEADERS, VARIANTS = 3, 6  # for each fleet and round: sets varied, and proposed
MOST_OFFERS = 60
REFIT_SHARE = 1 / 12  # of an annealing of the model, where only the buses move
WORK_PER_PAIR = 12  # of one forecast, for each route and each pair of stations
LEAST_TRIALS, MOST_TRIALS = 40, 4000
SHORT = 0.02  # what a plan loses in the judging, for leaving anybody behind
UNSEARCHED = 1e3  # the energy of a set that there was no time for


@dataclass
class Level:
    """One size of fleet, its proposals, and the energy that a search reached with some of them."""

    buses: int
    delay_share: float
    offered: dict[frozenset[int], Design] = field(default_factory=dict)
    tried: dict[frozenset[int], tuple[Design, float]] = field(default_factory=dict)

    @property
    def untried(self) -> list[Design]:
        new = (found for codes, found in self.offered.items() if codes not in self.tried)
        return sorted(new, key=lambda found: found.energy)[:MOST_OFFERS]

    @property
    def leaders(self) -> list[Design]:
        ranked = sorted(self.tried.values(), key=lambda pair: pair[1])
        return [found for found, _ in ranked[:LEADERS]]

    def energy(self, plan: Candidate, passengers: int) -> float:
        logs = np.log(np.maximum([plan.cost, plan.delay_sum], TINY))
        lacking = (UNSERVED_WEIGHT * plan.unserved + LATE_WEIGHT * plan.late) / passengers
        short = SHORT if plan.unserved or plan.late else 0
        return float(logs @ [1 - self.delay_share, self.delay_share]) + lacking + short


class RouteSets:
    """The budget gives the length of a round. Its searches add their plans to the pool's."""

    def __init__(self, pool: SearchPool, budget: Budget, random: np.random.Generator) -> None:
        self.pool, self.random, self.heat, self.rounds = pool, random, budget.reheat, 0
        self.round_work, self.trials = budget.trials // ROUNDS, _trials(pool, budget.trials)
        ends = [self._fresh(Level(ANY_FLEET, share)) for share in (CHEAP_SHARE, QUICK_SHARE)]
        least, most = sorted(end.buses for end in pool.map(design, ends))
        fleets = np.unique(np.geomspace(least, most, FLEETS).round()).astype(int).tolist()
        self.levels = [*map(Level, fleets, np.linspace(0.35, 0.55, len(fleets)).tolist())]

    def search(self, work: int) -> None:
        """Go on for about so much work, but for less than half of the time left."""
        stop = self.pool.stop
        began, rounds = stop.seconds, min(work // self.round_work, MOST_ROUNDS - self.rounds)
        for _ in range(rounds):
            if self.rounds and (stop.seconds - began > 0.8 * stop.seconds_left or stop()):
                self.pool.hurry()
                return
            self._propose()
            self._try()
            self.rounds += 1

    def _propose(self) -> None:
        briefs = [self._briefs(level) for level in self.levels]
        proposals = iter(self.pool.map(design, [brief for own in briefs for brief in own]))
        for level, own in zip(self.levels, briefs, strict=True):
            for found in islice(proposals, len(own)):
                if found.energy <= level.offered.get(found.codes, found).energy:
                    level.offered[found.codes] = found

    def _briefs(self, level: Level) -> list[Brief]:
        if not level.tried:
            # An all-stop trunk with a few helpers does better on the street than the model expects.
            return [self._fresh(level), replace(self._fresh(level), trunk=True)]
        fresh = [self._fresh(level)] if self.rounds % ROUNDS < FRESH_ROUNDS else []
        winners = {other.leaders[0].codes: other.leaders[0] for other in self.levels}
        borrowed = [found for codes, found in winners.items() if codes not in level.offered]
        edits = 1 + (self.random.random(VARIANTS) < 0.3)
        varied = zip(level.leaders * VARIANTS, edits.tolist(), strict=False)
        trials = int(self.trials * REFIT_SHARE)
        return fresh + [
            Brief(level.delay_share, level.buses, trials, self._seed(), *start)
            for start in (*((found, 0) for found in borrowed), *varied)
        ]

    def _fresh(self, level: Level) -> Brief:
        """Small changes seldom lead to another main route, so this one must have a new one."""
        barred = tuple(sorted({found.main_route for found, _ in level.tried.values()}))
        return Brief(level.delay_share, level.buses, self.trials, self._seed(), barred=barred)

    def _try(self) -> None:
        levels, passengers = self.levels, self.pool.problem.passengers
        tried = [list(level.tried.values()) for level in levels]
        chosen = most_promising(tried, [level.untried for level in levels])
        tasks = [(levels[number], found, self._seed()) for number, found in chosen]

        def search(local: LocalSearch, task: tuple[Level, Design, int]) -> list[Candidate]:
            level, found, seed = task
            local.load(first_plan(local.data, found), found.routes["code"].copy())
            work = self.round_work // FLEETS
            params = AnnealingParams(level.delay_share, work, self.heat, seed, found.buses)
            return local.improve(params, Archive(passengers))

        for (level, found, _), plans in zip(tasks, self.pool.gather(search, tasks), strict=True):
            energy = min((level.energy(plan, passengers) for plan in plans), default=UNSEARCHED)
            level.tried[found.codes] = found, energy

    def _seed(self) -> int:
        return int(self.random.integers(2**63))


def routes_to_share(pool: SearchPool) -> Ints:
    """One set of routes that suits fleets of every size, for a search that does not choose."""
    [chosen] = pool.map(design, [Brief(0.4, ANY_FLEET, MOST_TRIALS, pool.problem.options.seed)])
    return np.unique(chosen.routes["code"])


def _trials(pool: SearchPool, work: int) -> int:
    """For one annealing of the model from the start, so that all of them take about this work."""
    pairs = float((pool.data.lane_size * (pool.data.lane_size - 1) / 2 + 8).mean())
    annealings = 2 + FLEETS * (FRESH_ROUNDS + 1 + ROUNDS * (VARIANTS + 1) * REFIT_SHARE)
    each = WORK_PER_PAIR * pairs * route_count(pool.data) + 4 * len(pool.data.flows)
    return int(np.clip(work / annealings / each, LEAST_TRIALS, MOST_TRIALS))
