"""Chooses the offspring of one generation of `hybrid`, and what their local search aims at."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2

from solver.evolution.budget import Budget
from solver.evolution.operators import neighbour_pairs
from solver.evolution.variation import cross, without_buses
from solver.kernels.compiling import Ints
from solver.local_search.annealing import ANY_FLEET, AnnealingParams
from solver.local_search.archive import CHEAPEST, QUICKEST, Archive, Candidate
from solver.local_search.route_edits import with_route_edited
from solver.timetable.search_data import ROUTES, SearchData

GAPS, MATINGS, ROUTE_EDITS = 3, 3, 2
CROSSING = 0.3  # the chance that a mating uses one of the paper's operators


class Offspring(NamedTuple):
    solution: Ints
    params: AnnealingParams


@dataclass(frozen=True)
class OffspringPlanner:
    archive: Archive
    budget: Budget
    data: SearchData
    random: np.random.Generator

    def generation(self, algorithm: NSGA2) -> list[Offspring]:
        children = [*self._ends(), *self._gaps(), *self._matings(algorithm)]
        if self.data.rules["strategy"] == ROUTES:
            children += self._other_routes()
        if self.archive.unserved:
            children += self.carrying_more(2, 2)
        return children

    def carrying_more(self, count: int, times_the_work: int) -> list[Offspring]:
        """For a shortfall: searches in which only the number served counts."""
        work = times_the_work * self.budget.offspring
        heats = self.budget.heat * 2 ** self.random.uniform(0.5, 3.5, count)
        searches = (
            AnnealingParams(0.5, work, heat, self.seed(), carry_more=True) for heat in heats
        )
        return [Offspring(self.archive.plans[0].solution, params) for params in searches]

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    def _ends(self) -> Iterator[Offspring]:
        """The cheapest plan tries to do with a bus fewer, every other time."""
        cheapest, quickest = self.archive.plans[0], self.archive.plans[-1]
        spared = int(self.random.integers(2))
        params = AnnealingParams(CHEAPEST, self.budget.offspring, self.budget.reheat, self.seed())
        yield Offspring(
            without_buses(cheapest.solution, spared, self.random),
            replace(params, buses=max(cheapest.buses - 1, 1) if spared else ANY_FLEET),
        )
        yield Offspring(quickest.solution, replace(params, delay_share=QUICKEST, seed=self.seed()))

    def _other_routes(self) -> Iterator[Offspring]:
        for i in self.random.integers(len(self.archive.plans), size=ROUTE_EDITS):
            parent = self.archive.plans[i]
            edited = with_route_edited(self.data, parent.solution, self.random)
            yield self._mutant(parent, parent.buses)._replace(solution=edited)

    def _gaps(self) -> Iterator[Offspring]:
        """Plans for the gaps in the front, and for where it sags."""
        if len(self.archive.plans) < 2:
            return
        odds = np.clip(self.archive.gaps(), 1e-6, 0.05) ** 3
        for i in self.random.choice(len(odds), GAPS, p=odds / odds.sum()):
            cheaper, dearer = self.archive.plans[i : i + 2]
            fewest, most = sorted((cheaper.buses, dearer.buses))
            yield self._mutant(dearer, int(self.random.integers(fewest, most + 1)))

    def _matings(self, algorithm: NSGA2) -> Iterator[Offspring]:
        """Children of the winners of NSGA-II's tournaments, or of neighbours in one rank."""
        random, population = self.random, algorithm.pop
        plans, neighbours = population.get("plan", to_numpy=False), neighbour_pairs(population)
        mates = algorithm.mating.selection.do(
            None, population, MATINGS, 2, to_pop=False, algorithm=algorithm, random_state=random
        )
        for a, b in mates.tolist():
            child = None
            if random.random() < CROSSING:
                differential = bool(neighbours) and random.random() < 0.5
                a, b = random.choice(neighbours) if differential else (a, b)
                child = cross(
                    plans[a].solution, plans[b].solution, random, differential=differential
                )
            change = round(random.normal(-0.3, 0.8) * max(1, 0.02 * plans[a].buses))
            mutant = self._mutant(plans[a], plans[a].buses + change)
            yield mutant if child is None else mutant._replace(solution=child)

    def _mutant(self, parent: Candidate, buses: int) -> Offspring:
        """Aim for so many buses, with a weight near the one that the parent suits."""
        buses = min(max(buses, 1), int(self.data.rules["max_buses"]))
        share = self.archive.delay_share(parent, 0.12)
        odds = share / (1 - share) * math.exp(self.random.normal(0, 0.3))
        params = AnnealingParams(
            odds / (1 + odds), self.budget.offspring, self.budget.reheat, self.seed(), buses
        )
        return Offspring(without_buses(parent.solution, parent.buses - buses, self.random), params)
