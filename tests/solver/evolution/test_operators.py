"""The paper's two operators."""

import numpy as np
import pytest
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.mutation.nom import NoMutation
from pymoo.operators.selection.rnd import RandomSelection

from solver.evolution.operators import (
    DifferentialLocalSearch,
    NormalDistributionCrossover,
    differential_child,
    neighbour_pairs,
    normal_children,
)


@pytest.fixture
def random():
    return np.random.default_rng(1)


def ranked(*rows):
    """A population from rows of rank and cost. The one gene equals the cost."""
    rank, cost = np.array(rows).T
    return Population.new(X=cost[:, None], F=np.column_stack((cost, -cost)), rank=rank)


def test_normal_children_lie_either_side_of_their_parents_mean(random):
    # Parents 10 and 30: 20 ± 1.481 × 20 / 2 × N(0, 1), so a standard deviation of 14.81.
    first, second = normal_children(np.repeat([[[10.0]], [[30.0]]], 100_000, axis=1), random)
    assert np.allclose(first + second, 40)
    assert first.mean() == pytest.approx(20, abs=0.2)
    assert first.std() == pytest.approx(14.81, rel=0.01)
    # 1.481 is 1 / 0.675, the median of |N(0, 1)|: half the children fall between the parents.
    assert np.mean((first > 10) & (first < 30)) == pytest.approx(0.5, abs=0.01)


def test_a_normal_child_takes_after_one_parent_in_all_its_genes(random):
    first, _ = normal_children(np.repeat([[[10.0] * 8], [[30.0] * 8]], 100, axis=1), random)
    assert set((first > 20).sum(axis=1).tolist()) == {0, 8}


def test_equal_parents_have_equal_children(random):
    parents = np.array([[3.0, 8.0], [3.0, 8.0]])
    assert normal_children(parents, random).tolist() == parents.tolist()


def test_the_crossover_runs_in_pymoo_and_keeps_to_the_bounds(random):
    parents = Population.new(X=np.array([[1] * 200, [9] * 200]))
    crossover = NormalDistributionCrossover(probability=1)
    children = crossover.do(Problem(200, xl=0, xu=10), parents, [[0, 1]], random_state=random)
    genes = children.get("X")
    assert (genes.shape, genes.min(), genes.max()) == ((2, 200), 0, 10)


def test_a_differential_child_lies_on_the_line_between_its_parents(random):
    # r × (10, 0) + (1 − r) × (0, 20), with one r for both genes.
    parents = np.repeat([[[10.0, 0.0]], [[0.0, 20.0]]], 10_000, axis=1)
    x, y = differential_child(parents, random).T
    assert np.allclose(x / 10 + y / 20, 1)
    assert np.quantile(x / 10, [0, 0.25, 0.75, 1]) == pytest.approx([0, 0.25, 0.75, 1], abs=0.02)


def test_neighbours_are_next_by_cost_within_one_rank():
    population = ranked((0, 30), (1, 25), (0, 10), (0, 20), (1, 15), (2, 12))
    assert neighbour_pairs(population) == [(2, 3), (3, 0), (4, 1)]


@pytest.mark.parametrize(("mating", "searches"), [(DifferentialLocalSearch, True), (Mating, False)])
def test_the_local_search_adds_children_between_neighbours(random, mating, searches):
    # With no crossover and no mutation, any new gene is the local search's.
    population = ranked((0, 10), (0, 20), (1, 80), (1, 90))
    operator = mating(RandomSelection(), NormalDistributionCrossover(probability=0), NoMutation())

    children = operator.do(Problem(1, xl=0, xu=100), population, 200, random_state=random)

    new = set(children.get("X")[:, 0]) - {10, 20, 80, 90}
    assert bool(new) == searches
    assert all(10 < gene < 20 or 80 < gene < 90 for gene in new)
