"""Turns the linear relaxation into whole plans, trying hardest where the front lags it most."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.kernels.compiling import Ints
from solver.kernels.random_numbers import RNG
from solver.local_search.archive import CHEAPEST, Archive, Candidate, shortfalls
from solver.local_search.local_archive import drain, start_from
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.relaxation.bound import Optimum, Relaxation
from solver.relaxation.cheapest import cheapest_columns
from solver.relaxation.column_search import ColumnSearch, search_columns
from solver.relaxation.fractional import Fractional, delay_share
from solver.relaxation.selection import with_buses

MOST_FLEETS = 60
BUSES_PER_ROUND = 3200  # summed over its visits, after the first round
FROM_A_PLAN, RIVALS = 0.92, 5  # the share of the later visits; that plan is the best of so many
THRIFTY = 0.33  # a second weight of delay, for the cheaper plans of one fleet
HASTY = (0.7, 0.8, 0.87, 0.93)  # more weights, for the largest fleet
Task = Callable[[LocalSearch], list[Candidate]]


class Rounding:
    def __init__(
        self, pool: SearchPool, relaxation: Relaxation, random: np.random.Generator
    ) -> None:
        self.pool, self.columns, self.random = pool, relaxation.columns, random
        # Scored as first-come plans, with lists of columns for solutions.
        self._found = Archive(pool.problem.passengers)
        self._fractionals = [
            Fractional.of(pool, self.columns, optimum) for optimum in _optima(pool, relaxation)
        ]

    def round_once(self) -> None:
        """One round of searches."""
        first = not self._fractionals[0].visits
        tasks: list[Task] = [self._cheapest] if first else []
        for fractional in self._fractionals if first else self._laggards():
            fractional.visits += 1
            seed = int(self.random.integers(2**63))
            tasks.append(partial(self._visit, fractional, seed))
        known = set(self._found.plans)
        results = self.pool.map(lambda local, task: task(local), tasks)
        self._found.add(plan for plans in results for plan in plans)
        new = [plan.solution for plan in self._found.plans if plan not in known]
        self.pool.gather(
            self._score, [new[i :: self.pool.threads] for i in range(self.pool.threads)]
        )

    def _laggards(self) -> Iterator[Fractional]:
        """The fractional solutions to visit again, each as often as it deserves.

        Where the front is near the relaxation there is provably little to gain. A small fleet is
        quick to search, and a miss there leaves a wide step in the front.
        """
        fractionals, passengers = self._fractionals, self.pool.problem.passengers
        points = np.array([(p.optimum.cost, p.optimum.delay * passengers) for p in fractionals])
        buses = np.array([p.buses for p in fractionals])
        lag = np.clip(shortfalls(self._found.points, points), 0.002, 0.015)
        urge = lag**1.5 / np.sqrt(buses)
        # Fleets smaller than any that has worked are less and less likely to.
        urge *= 0.4 ** np.maximum(min(plan.buses for plan in self._found.plans) - buses, 0)
        work = 0
        while work < min(BUSES_PER_ROUND, 3 * buses.sum()):
            fractional = fractionals[int(np.argmax(urge / [p.visits for p in fractionals]))]
            work += fractional.buses
            yield fractional

    def _score(self, local: LocalSearch, choices: list[Ints]) -> list[Candidate]:
        return [local.score(self.columns.solution(self.pool.problem, chosen)) for chosen in choices]

    def _cheapest(self, local: LocalSearch) -> list[Candidate]:
        problem, empty = self.pool.problem, self._fractionals[0].empty
        prices = CHEAPEST * empty.terms["delay_weight"] * empty.delays
        prices += empty.terms["cost_weight"] * empty.columns["cost"]
        chosen = cheapest_columns(problem, self.columns, prices, self.pool.stop)
        return [] if chosen is None else [replace(self._score(local, [chosen])[0], solution=chosen)]

    def _visit(self, fractional: Fractional, seed: int, local: LocalSearch) -> list[Candidate]:
        """Mostly from a plan with about as many buses, so that what one fleet learns spreads."""
        if self.pool.stop():
            return []
        random, sweep = np.random.default_rng(seed), fractional.sweep.copy()
        near = [plan for plan in self._found.plans if abs(plan.buses - fractional.buses) <= 1]
        if near and random.random() < FROM_A_PLAN:
            rivals = (near[i] for i in random.integers(len(near), size=RIVALS))
            wanted = random.permutation(min(rivals, key=fractional.energy).solution)
        else:
            wanted = fractional.sample(random)
            sweep["soft"], sweep["work"] = sweep["soft"] / 2, sweep["work"] // 2
        plan = with_buses(fractional.empty, fractional.fitted(wanted))
        if delay_share(fractional.optimum) < 0.7:
            plan.terms["delay_weight"] *= math.exp(random.normal(0, 0.2))
        rng = random.integers(2**63, size=1).view(RNG)[0]
        start_from(local.local_archive, self._found)
        search_columns(ColumnSearch(sweep, rng, fractional.promising), plan, local.local_archive)
        return list(drain(local.local_archive))


def _optima(pool: SearchPool, relaxation: Relaxation) -> list[Optimum]:
    """One for each size of fleet, more at the cheap end, and those that buy time with runs."""
    sweep = relaxation.optima
    fleets = [optimum.buses.sum() for optimum in sweep]
    least, most = (
        max(int(fleets[0] + 1e-6), 1),
        min(math.ceil(max(fleets) - 1e-6), pool.problem.max_buses),
    )
    sizes = np.arange(least, most + 1)
    if len(sizes) > MOST_FLEETS:
        sizes = np.unique(np.geomspace(least, most, MOST_FLEETS).round())
    found: list[Optimum] = []
    for buses in sizes.tolist():
        near = sweep[int(np.abs(np.subtract(fleets, buses)).argmin())]
        level = min(max(delay_share(near), 0.25), 0.6)
        shares = [level] + [THRIFTY] * (level > 0.44) + [CHEAPEST] * (len(found) < 6)
        for share in [*shares, *HASTY * (buses == most)]:
            slope = -(1 - share) / share * near.delay / max(near.cost, 1e-3)
            if optimum := relaxation.with_buses(buses, slope):
                found.append(optimum)
    return [*found, *(optimum for optimum in sweep if delay_share(optimum) > 0.6 or not found)]
