"""The paper's two improvements to NSGA-II, as pymoo operators."""

from itertools import pairwise
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from solver.kernels.compiling import Floats

SPREAD = 1.481


def normal_children(parents: Floats, random: np.random.Generator) -> Floats:
    """Two children of two parents, which lie along the first axis (eq. 15 and 16).

    x₁, x₂ = (p₁ + p₂) / 2 ± 1.481 · (p₁ − p₂) · |N(0, 1)| / 2. The sign is drawn once for the pair,
    as the paper's t is, so each child takes after one parent in all its genes.
    """
    first, second = parents
    sign = np.where(random.random((*first.shape[:-1], 1)) <= 0.5, 1, -1)
    reach = sign * SPREAD * (first - second) * np.abs(random.standard_normal(first.shape)) / 2
    return np.stack(((first + second) / 2 + reach, (first + second) / 2 - reach))


def differential_child(parents: Floats, random: np.random.Generator) -> Floats:
    """p* = r · pₐ + (1 − r) · p_b, with r drawn from [0, 1] for each child (eq. 17)."""
    first, second = parents
    r = random.random((*first.shape[:-1], 1))
    return r * first + (1 - r) * second


def neighbour_pairs(population: Population) -> list[tuple[int, int]]:
    """Positions of the individuals that are next to each other, by cost, in one rank."""
    ranks = [-1 if rank is None else rank for rank in population.get("rank", to_numpy=False)]
    order = np.lexsort((population.get("F")[:, 0], ranks)).tolist()
    return [(a, b) for a, b in pairwise(order) if ranks[a] == ranks[b]]


class NormalDistributionCrossover(Crossover):
    """See `normal_children`."""

    def __init__(self, probability: float = 0.9) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=probability, vtype=float)

    def _do(
        self, problem: Problem, X: Floats, *, random_state: np.random.Generator, **_: Any
    ) -> Floats:
        return np.clip(normal_children(X, random_state), problem.xl, problem.xu)


class DifferentialLocalSearch(Mating):
    """Mating in which a share of the offspring lie between neighbours of one rank (eq. 17)."""

    share = 0.2

    def _do(
        self,
        problem: Problem,
        pop: Population,
        n_offsprings: int,
        *,
        random_state: np.random.Generator,
        **context: Any,
    ) -> Population:
        pairs = neighbour_pairs(pop)
        count = random_state.binomial(n_offsprings - 1, self.share) if pairs else 0
        mated = super()._do(
            problem, pop, n_offsprings - count, random_state=random_state, **context
        )
        if count == 0:
            return mated
        parents = pop.get("X")[random_state.choice(pairs, count).T].astype(float)
        return Population.merge(Population.new(X=differential_child(parents, random_state)), mated)
