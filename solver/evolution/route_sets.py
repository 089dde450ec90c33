"""The first plans of `routes`: the fluid model proposes sets of routes, and short searches judge.

The model knows a poor set from a good one, but not the best of the good ones. So for each of a few
fleets, its proposals are tried, and the winners are varied and tried again.
"""

import math
from dataclasses import dataclass, field, replace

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

CHEAP_SHARE, QUICK_SHARE = 0.1, 0.7
FLEETS, ROUNDS = 5, 5
FRESH_STARTS, VARIANTS, RIVALS = 4, 8, 3  # for each fleet; the last two in each round
MODEL_SHARE = 0.7  # the model's work, against that of the searches
WORK_PER_PAIR = 12  # of one forecast, for each route and each pair of stations
LEAST_TRIALS, MOST_TRIALS = 40, 4000
PLAUSIBLE = 0.03  # how far behind the model's favourite a set may be
SHORT = 0.02  # what a plan loses in the judging, for leaving anybody behind


@dataclass
class Level:
    """One size of fleet, and how the sets that were tried for it did."""

    buses: int
    delay_share: float
    tried: dict[frozenset[int], tuple[float, Design]] = field(default_factory=dict)

    @property
    def leaders(self) -> list[Design]:
        return [found for _, found in sorted(self.tried.values(), key=lambda pair: pair[0])[:2]]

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
    work = budget.trials // (FLEETS * (FRESH_STARTS + ROUNDS * RIVALS))

    # Short turns of the all-stop route do better on the street than the model expects.
    briefs = [
        [replace(brief(level, trials), short_turns=nth % 2 == 0) for nth in range(FRESH_STARTS)]
        for level in levels
    ]
    _try(pool, levels, briefs, FRESH_STARTS, AnnealingParams(0, work, budget.reheat, 0))
    for _ in range(ROUNDS):
        if pool.stop.seconds - began > 0.8 * pool.stop.seconds_left or pool.stop():
            pool.hurry()
            return
        briefs = []
        for i, level in enumerate(levels):
            others = [
                near.leaders[0] for near in levels[max(i - 1, 0) : i + 2] if near is not level
            ]
            parents = [level.leaders[-(nth % 3 == 2)] for nth in range(VARIANTS)]
            briefs.append(
                [brief(level, trials // 8, found) for found in others]
                + [
                    brief(level, trials // 8, found, 1 + (random.random() < 0.3))
                    for found in parents
                ]
            )
        _try(pool, levels, briefs, RIVALS, AnnealingParams(0, work, budget.reheat, 0))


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
) -> None:
    """For each level, search so many of the sets that are new: the favourite, and any plausible."""
    proposals = iter(pool.map(design, [brief for own in briefs for brief in own]))
    tasks = []
    for level, own in zip(levels, briefs, strict=True):
        found = [next(proposals) for _ in own]
        bar = min(each.energy for each in (*found, *level.leaders)) + PLAUSIBLE
        new = {each.codes: each for each in found if each.codes not in level.tried}
        least = min((each.energy for each in new.values()), default=0)
        best = sorted(new.values(), key=lambda d: (d.energy > least, max(d.energy, bar)))[:count]
        tasks += [(rank, level, each, own[rank].seed) for rank, each in enumerate(best)]
    tasks.sort(key=lambda task: task[0])  # if time runs out, each level has had its favourite

    def search(local: LocalSearch, task: tuple[int, Level, Design, int]) -> list[Candidate]:
        _, level, found, seed = task
        local.load(first_plan(local.data, found), found.routes["code"].copy())
        own = replace(params, delay_share=level.delay_share, seed=seed, buses=found.buses)
        return local.improve(own, Archive(passengers))

    passengers = pool.problem.passengers
    for (_, level, tried, _), plans in zip(tasks, pool.gather(search, tasks), strict=True):
        energy = min((level.energy(plan, passengers) for plan in plans), default=math.inf)
        level.tried[tried.codes] = energy, tried


def _trials(pool: SearchPool, work: int) -> int:
    """For one annealing of the model from the start."""
    pairs = float((pool.data.lane_size * (pool.data.lane_size - 1) / 2 + 8).mean())
    annealings = 2 + FLEETS * (FRESH_STARTS + ROUNDS * (VARIANTS + 2) / 8)
    each = WORK_PER_PAIR * pairs * route_count(pool.data) + 4 * len(pool.data.flows)
    return int(np.clip(MODEL_SHARE * work / annealings / each, LEAST_TRIALS, MOST_TRIALS))
