"""The first good plans of `hybrid`, where the relaxation does not give them.

A plan loses a bus far more gracefully than it gains one. So each descent improves one constructed
plan at length, and then walks it down the front, a few buses at a time.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, PriorityQueue

import numpy as np

from solver.evolution.budget import Budget
from solver.evolution.variation import without_buses
from solver.local_search.annealing import ANY_FLEET, AnnealingParams
from solver.local_search.archive import CHEAPEST, QUICKEST, Archive, Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.route_edits import routes_of
from solver.local_search.search import LocalSearch

DESCENTS = 4
MOST_STEPS = 14
FIRST_STEP = 0.4  # its share of a descent's work
MENDING_SHARES = (0.5, 0.4, 0.6, 0.25, 0.75, 0.1)
SHARE_OF_TIME = 0.9
# The weight of delay at the two ends, where the fleet is free.
TOP_SHARES, BOTTOM_SHARES = (0.9, QUICKEST, 0.85), (0.08, 0.03, CHEAPEST)


@dataclass(eq=False)
class Descent:
    plan: Candidate
    searches: list[AnnealingParams]  # those still to come
    known: Archive

    @property
    def work_left(self) -> int:
        return sum(params.work for params in self.searches)

    def __lt__(self, other: "Descent") -> bool:
        """Which is more urgent."""
        return self.work_left > other.work_left

    def step(self, local: LocalSearch, seconds: float) -> None:
        plan, params = self.plan, self.searches[0]
        surplus = 0 if params.buses == ANY_FLEET else plan.buses - params.buses
        fewer = without_buses(plan.solution, surplus, np.random.default_rng(params.seed))
        local.load(fewer, routes_of(local.data, plan.solution))
        self.known.add(local.improve(params, self.known, seconds))
        self.searches = self.searches[1:]
        self.plan = plan if local.halted() else local.candidate()


def descend(pool: SearchPool, budget: Budget, random: np.random.Generator) -> None:
    """It takes at most a share of the time left, and anneals faster if it must.

    The threads take turns at the descents, a step at a time, so that all finish together.
    """
    stop, threads = pool.stop, min(pool.threads, DESCENTS)
    deadline = stop.seconds + SHARE_OF_TIME * stop.seconds_left
    descents, waiting = list(_descents(pool, budget, random)), PriorityQueue[Descent]()
    for descent in descents:
        waiting.put(descent)

    def walk(local: LocalSearch, _: int) -> None:
        with suppress(Empty):
            while not stop():
                descent = waiting.get_nowait()
                work = max(sum(each.work_left for each in descents) / threads, descent.work_left)
                descent.step(local, (deadline - stop.seconds) * descent.searches[0].work / work)
                if descent.searches:
                    waiting.put(descent)

    pool.map(walk, range(threads))
    pool.add(plan for descent in descents for plan in descent.known.plans)


def _descents(pool: SearchPool, budget: Budget, random: np.random.Generator) -> Iterator[Descent]:
    for start, steps in _stretches(pool.outline):
        searches = []
        for i, (buses, share) in enumerate(steps):
            part = (1 - FIRST_STEP) / (len(steps) - 1) if i else FIRST_STEP
            work, heat = budget.initial / DESCENTS * part, budget.reheat if i else budget.heat
            searches.append(
                AnnealingParams(share, int(work), heat, int(random.integers(2**63)), buses)
            )
        known = Archive(pool.problem.passengers)
        known.add(pool.archive.plans)
        yield Descent(start, searches, known)


def mend(pool: SearchPool, budget: Budget, random: np.random.Generator) -> None:
    """The first plans of a re-plan: from the standing orders, towards each part of the front."""
    start, most = pool.starts[0], int(pool.data.rules["max_buses"])

    def search(local: LocalSearch, params: AnnealingParams) -> list[Candidate]:
        local.load(start)
        local.repair(most if params.delay_share > 0.5 else 0)
        return local.improve(params, pool.archive, seconds)

    seconds = SHARE_OF_TIME * pool.stop.seconds_left / math.ceil(len(MENDING_SHARES) / pool.threads)
    work = budget.initial // len(MENDING_SHARES)
    seeds = random.integers(2**63, size=len(MENDING_SHARES)).tolist()
    pairs = zip(MENDING_SHARES, seeds, strict=True)
    pool.gather(
        search, [AnnealingParams(share, work, budget.reheat, seed) for share, seed in pairs]
    )


def _stretches(archive: Archive) -> Iterator[tuple[Candidate, list[tuple[int, float]]]]:
    """Equal parts of the known front: a plan at the top, and each step's buses and delay share."""
    way = np.append(0, np.cumsum(np.hypot(*np.diff(archive.logs, axis=0).T)))
    marks = np.linspace(way[-1], 0, DESCENTS + 1)
    plans = [archive.plans[int(np.abs(way - mark).argmin())] for mark in marks]
    by_fleet = sorted(archive.plans, key=lambda plan: plan.buses)
    sizes = [plan.buses for plan in by_fleet]
    shares = np.clip([archive.delay_share(plan, 0.25) for plan in by_fleet], 0.1, 0.7)

    for i, start in enumerate(plans[:-1]):
        first, last = i == 0, i == DESCENTS - 1
        top = max(start.buses, 1)
        bottom = np.clip(plans[i + 1].buses * 0.9 if last else plans[i + 1].buses + 1, 1, top)
        fleets = np.unique(np.geomspace(bottom, top, MOST_STEPS).round())[::-1]
        steps = [(int(n), float(np.interp(n, sizes, shares))) for n in fleets]
        above = [(ANY_FLEET, share) for share in TOP_SHARES * first]
        below = [(ANY_FLEET, share) for share in BOTTOM_SHARES * last]
        yield start, above + steps + below
