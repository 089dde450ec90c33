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
FLEETS, ROUNDS, LEADERS, REFIT, FIRST_RIVALS = 5, 8, 3, 12, 3
MOST_OFFERS = 60
UNSEARCHED = 1e3
FRESH_STARTS, VARIANTS, RIVALS = 4, 9, 2  # for each fleet; the last two in each round
MODEL_SHARE = 0.7  # the model's work, against that of the searches
WORK_PER_PAIR = 12  # of one forecast, for each route and each pair of stations
LEAST_TRIALS, MOST_TRIALS = 40, 4000
SHORT = 0.02  # what a plan loses in the judging, for leaving anybody behind


@dataclass
class Level:
    """One size of fleet, and how the sets that were tried for it did."""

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
        return [found for found, _ in sorted(self.tried.values(), key=lambda pair: pair[1])[:LEADERS]]

    def energy(self, plan: Candidate, passengers: int) -> float:
        logs = np.log(np.maximum([plan.cost, plan.delay_sum], TINY))
        lacking = (UNSERVED_WEIGHT * plan.unserved + LATE_WEIGHT * plan.late) / passengers
        short = SHORT if plan.unserved or plan.late else 0
        return float(logs @ [1 - self.delay_share, self.delay_share]) + lacking + short


def try_route_sets(pool: SearchPool, budget: Budget, random: np.random.Generator) -> None:
    def brief(level: Level, trials: int, start: Design | None = None, edits: int = 0) -> Brief:
        seed = int(random.integers(2**63))
        return Brief(level.delay_share, level.buses, trials, seed, start, edits if start else None)

    trials, began = _trials(pool, budget.trials), pool.stop.seconds
    ends = (Level(ANY_FLEET, CHEAP_SHARE), Level(ANY_FLEET, QUICK_SHARE))
    least, most = sorted(end.buses for end in pool.map(design, [brief(e, trials) for e in ends]))
    fleets = np.unique(np.geomspace(least, most, FLEETS).round()).astype(int).tolist()
    levels = [*map(Level, fleets, np.linspace(0.35, 0.55, len(fleets)).tolist())]
    work = budget.trials // (FLEETS * (FIRST_RIVALS + ROUNDS * RIVALS))

    # Short turns of the all-stop route do better on the street than the model expects.
    briefs = [
        [replace(brief(level, trials), short_turns=nth % 2 == 0) for nth in range(FRESH_STARTS)]
        for level in levels
    ]
    _try(pool, levels, briefs, FIRST_RIVALS, AnnealingParams(0, work, budget.reheat, 0), random)
    for _ in range(ROUNDS):
        if pool.stop.seconds - began > 0.8 * pool.stop.seconds_left or pool.stop():
            pool.hurry()
            return
        briefs = []
        for level in levels:
            others = {near.leaders[0].codes: near.leaders[0] for near in levels}
            parents = [level.leaders[nth % len(level.leaders)] for nth in range(VARIANTS)]
            briefs.append(
                [
                    brief(level, trials // REFIT, found)
                    for codes, found in others.items()
                    if codes not in level.offered
                ]
                + [
                    brief(level, trials // REFIT, found, 1 + (random.random() < 0.3))
                    for found in parents
                ]
            )
        _try(pool, levels, briefs, RIVALS, AnnealingParams(0, work, budget.reheat, 0), random)


def routes_to_share(pool: SearchPool) -> Ints:
    """One set of routes that suits fleets of every size, for a search that does not choose."""
    [chosen] = pool.map(design, [Brief(0.4, ANY_FLEET, MOST_TRIALS, pool.problem.options.seed)])
    return np.unique(chosen.routes["code"])


def _try(
    pool: SearchPool,
    levels: list[Level],
    briefs: list[list[Brief]],
    count: int,
    params: AnnealingParams,
    random: np.random.Generator,
) -> None:
    """Have the model propose more sets, and search so many for each level."""
    proposals = iter(pool.map(design, [brief for own in briefs for brief in own]))
    for level, own in zip(levels, briefs, strict=True):
        for found in islice(proposals, len(own)):
            if found.energy <= level.offered.get(found.codes, found).energy:
                level.offered[found.codes] = found
    tried = [pair for level in levels for pair in level.tried.values()]
    chosen = most_promising(tried, [level.untried for level in levels])
    seeds = random.integers(2**63, size=count * len(levels)).tolist()
    tasks = [(levels[i], found, seed) for seed, (i, found) in zip(seeds, chosen, strict=False)]

    def search(local: LocalSearch, task: tuple[Level, Design, int]) -> list[Candidate]:
        level, found, seed = task
        local.load(first_plan(local.data, found), found.routes["code"].copy())
        own = replace(params, delay_share=level.delay_share, seed=seed, buses=found.buses)
        return local.improve(own, Archive(passengers))

    passengers = pool.problem.passengers
    for (level, found, _), plans in zip(tasks, pool.gather(search, tasks), strict=True):
        energy = min((level.energy(plan, passengers) for plan in plans), default=UNSEARCHED)
        level.tried[found.codes] = found, energy


def _trials(pool: SearchPool, work: int) -> int:
    """For one annealing of the model from the start."""
    pairs = float((pool.data.lane_size * (pool.data.lane_size - 1) / 2 + 8).mean())
    annealings = 2 + FLEETS * (FRESH_STARTS + ROUNDS * (VARIANTS + 1) / REFIT)
    each = WORK_PER_PAIR * pairs * route_count(pool.data) + 4 * len(pool.data.flows)
    return int(np.clip(MODEL_SHARE * work / annealings / each, LEAST_TRIALS, MOST_TRIALS))
