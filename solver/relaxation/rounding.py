"""Turns the linear relaxation into whole plans, trying hardest where the front lags it most."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.kernels.compiling import Ints
from solver.kernels.random_numbers import RNG
from solver.local_search.archive import CHEAPEST, QUICKEST, Archive, Candidate, shortfalls
from solver.local_search.local_archive import drain, start_from
from solver.local_search.pool import SearchPool
from solver.local_search.search import NO_BUSES, LocalSearch
from solver.relaxation.bound import Optimum, Relaxation
from solver.relaxation.cheapest import cheapest_columns
from solver.relaxation.column_search import COVER, SWEEP, ColumnSearch, search_columns

MOST_FLEETS = 60
PROMISING_COLUMNS = 24
TEMPERATURE, STIFFNESS = 0.014, 0.5
TRIES, ROUNDS = 2, 300  # per visit; every other visit makes one try of them, hotter and stiffer
MOST_BUS_ROUNDS = 40_000
BUSES_PER_ROUND = 1600  # summed over its visits, after the first round
THRIFTY = 0.33  # a second weight of delay, for the cheaper plans of one fleet
HASTY = (0.7, 0.8, 0.87, 0.93)  # more weights, for the largest fleet
Task = Callable[[LocalSearch], list[Candidate]]


@dataclass
class Fractional:
    """An optimum of the relaxation, with what every search near it starts from."""

    optimum: Optimum
    buses: int
    search: ColumnSearch
    visits: int = 0


class Rounding:
    def __init__(
        self, pool: SearchPool, relaxation: Relaxation, random: np.random.Generator
    ) -> None:
        self.pool, self.columns, self.random = pool, relaxation.columns, random
        # Scored as first-come plans, with lists of columns for solutions.
        self._found = Archive(pool.problem.passengers)
        self._fractionals = [self._prepare(optimum) for optimum in _optima(pool, relaxation)]

    def round_once(self) -> None:
        """One round of searches."""
        first = not self._fractionals[0].visits
        tasks: list[Task] = [self._cheapest] if first else []
        for fractional in self._fractionals if first else self._laggards():
            fractional.visits += 1
            seed = int(self.random.integers(2**63))
            tasks.append(partial(self._visit, fractional, fractional.visits, seed))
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
        urge = np.clip(shortfalls(self._found.points, points), 0.003, 0.015) ** 2 / np.sqrt(buses)
        # Fleets smaller than any that has worked are less and less likely to.
        urge *= 0.4 ** np.maximum(min(plan.buses for plan in self._found.plans) - buses, 0)
        work = 0
        while work < min(BUSES_PER_ROUND, 1.5 * buses.sum()):
            fractional = fractionals[int(np.argmax(urge / [p.visits for p in fractionals]))]
            work += fractional.buses
            yield fractional

    def _score(self, local: LocalSearch, choices: list[Ints]) -> list[Candidate]:
        return [local.score(self.columns.solution(self.pool.problem, chosen)) for chosen in choices]

    def _cheapest(self, local: LocalSearch) -> list[Candidate]:
        problem, search = self.pool.problem, self._fractionals[0].search
        prices = CHEAPEST * search.sweep["delay_weight"] * search.delays
        prices += search.sweep["cost_weight"] * search.columns["cost"]
        chosen = cheapest_columns(problem, self.columns, prices, self.pool.stop)
        return [] if chosen is None else [replace(self._score(local, [chosen])[0], solution=chosen)]

    def _visit(
        self, fractional: Fractional, visit: int, seed: int, local: LocalSearch
    ) -> list[Candidate]:
        random, thorough = np.random.default_rng(seed), visit % 2 == 0
        start_from(local.local_archive, self._found)
        for _ in range(1 if thorough else TRIES):
            if not self.pool.stop():
                search_columns(self._round(fractional, random, thorough), local.local_archive)
        return list(drain(local.local_archive))

    def _prepare(self, optimum: Optimum) -> Fractional:
        """Units are chosen so that an average run is worth 1."""
        problem, columns, table = self.pool.problem, self.columns, self.columns.table
        passengers, seats = problem.flows.passengers, self.pool.data.rules["seats"]
        buses = max(round(optimum.buses.sum()), 1)
        runs, share = np.ceil(passengers / seats).sum(), delay_share(optimum)

        sweep = np.zeros(1, SWEEP)
        sweep["cost_weight"] = (1 - share) * runs / max(optimum.cost, 1e-3)
        sweep["delay_weight"] = share * runs / max(optimum.delay * problem.passengers, 1e-3)
        sweep["temperature"], sweep["stiff"] = TEMPERATURE, STIFFNESS
        sweep["seats"], sweep["per_seat"] = seats, 1 / seats
        sweep["rounds"] = min(ROUNDS * min(runs / 40, 1), MOST_BUS_ROUNDS / buses) + 8

        covers = np.zeros(len(passengers) + 1, COVER)
        last_minute = optimum.busload_price * problem.passengers / seats
        covers["last_minute"][:-1], covers["surplus"][:-1] = last_minute, -passengers
        covers["price"][:-1] = optimum.run_price * problem.passengers * sweep["delay_weight"]
        sweep["delay_sum"] = last_minute @ passengers
        lateness = columns.delivery_minute - last_minute[columns.delivery_flow]
        delays = np.bincount(columns.delivery_column, lateness, len(columns)) * table["seats"]

        best = np.argsort(optimum.reduced_cost, kind="stable")
        first, second = table["first_flow"][best], table["second_flow"][best]
        serving = (
            best[(first == f) | (second == f)][:PROMISING_COLUMNS] for f in range(len(passengers))
        )
        promising = np.array([np.repeat(row, PROMISING_COLUMNS)[:: len(row)] for row in serving])
        search = ColumnSearch(
            sweep=sweep,
            rng=None,
            columns=table,
            first_column=columns.first_column,
            promising=promising,
            chosen=NO_BUSES,
            spare=problem.fleet.buses,
            covers=covers,
            delays=delays,
            taken=NO_BUSES,
        )
        return Fractional(optimum, buses, search)

    def _round(
        self, fractional: Fractional, random: np.random.Generator, thorough: bool
    ) -> ColumnSearch:
        """By systematic sampling. A bus that its depot lacks gives way to the best column left."""
        optimum, search = fractional.optimum, fractional.search
        shares = np.cumsum(np.maximum(optimum.buses, 0))
        marks = (
            (np.arange(fractional.buses) + random.uniform(0.01, 0.99))
            * shares[-1]
            / fractional.buses
        )
        depot, spare, chosen = search.columns["depot"], search.spare.copy(), []
        for column in np.searchsorted(shares, marks).tolist():
            if not spare[depot[column]]:
                column = np.where(spare[depot] > 0, optimum.reduced_cost, np.inf).argmin()
            if spare[depot[column]]:
                spare[depot[column]] -= 1
                chosen.append(column)
        sweep = search.sweep.copy()[0]
        sweep["delay_weight"] *= math.exp(random.normal(0, 0.35) * (delay_share(optimum) < 0.7))
        if thorough:
            sweep["rounds"] *= TRIES
            sweep["temperature"] *= 1.5
            sweep["stiff"] *= 2
        return search._replace(
            sweep=sweep,
            rng=random.integers(2**63, size=1).view(RNG)[0],
            chosen=np.array(chosen, np.int64),
            spare=spare,
            covers=search.covers.copy(),
            taken=np.zeros(len(chosen), np.int64),
        )


def delay_share(optimum: Optimum) -> float:
    """The weight of a relative change in delay under which this is the optimum."""
    return min(
        max(optimum.delay / (optimum.delay - optimum.slope * optimum.cost + 1e-9), CHEAPEST),
        QUICKEST,
    )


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
