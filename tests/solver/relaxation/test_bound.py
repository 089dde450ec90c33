"""The bound and the hybrid, against trying every plan of a tiny case."""

from functools import cache
from itertools import product
from random import Random

import numpy as np
import pytest

from solver.relaxation.bound import relax
from tests.solver.cases import built, corridor, flows_of, points_of, solved, trip
from tests.solver.generated import tiny_scenario
from tests.solver.oracles.exhaustive import true_front
from tests.solver.oracles.simulator import Simulator

tiny_cases = pytest.mark.parametrize(
    ("strategy", "boarding", "number"),
    [*product(("single", "combined"), ("first_come", "even"), range(15))],
)


@cache
def solved_both_ways(strategy, boarding, number):
    """The hybrid's front and the true one, for a case in which everybody can be carried."""
    random, truth = Random(f"{strategy} {boarding} {number}"), []
    while not truth:
        scenario = tiny_scenario(random, strategy=strategy, boarding=boarding)
        truth = true_front(Simulator(scenario, flows_of(scenario)), "ABC", strategy)
    return solved(scenario), truth


@pytest.mark.slow
@tiny_cases
def test_no_plan_at_all_has_less_delay_than_the_bound(strategy, boarding, number):
    front, truth = solved_both_ways(strategy, boarding, number)
    assert front.lower_bound
    for point in front.lower_bound:
        least = min(delay for cost, delay in truth if cost <= point["cost"] + 0.005001)
        assert point["delay_minutes"] <= least


@pytest.mark.slow
@tiny_cases
def test_the_hybrid_finds_the_true_front(strategy, boarding, number):
    front, truth = solved_both_ways(strategy, boarding, number)
    assert front.plans[0].unserved == 0
    for best_cost, best_delay in truth:
        assert any(
            cost <= best_cost + 0.01 and delay <= best_delay + 0.01
            for cost, delay in points_of(front)
        )


@pytest.mark.parametrize(
    ("front", "beaten"),
    [
        ([(114, 14)], False),
        ([(110, 99), (114, 14)], False),
        ([(116, 14)], True),  # by being cheaper
        ([(114, 16)], True),  # by being quicker
        ([(110, 99), (116, 14)], True),  # in the step between them
    ],
)
def test_the_bound_tells_whether_a_front_could_be_beaten(front, beaten):
    problem = built(corridor(trip("AB", 10)))  # one bus brings all at minute 15, for 115

    assert relax(problem, "single", lambda: False).could_beat(np.array(front, float)) == beaten


@pytest.mark.parametrize("boarding", ["first_come", "even"])
def test_a_free_depot_does_not_hide_the_plans_that_pay(boarding):
    # The free bus brings all 11 at minute 35. For 15, a small one brings 4 of them at minute 15,
    # and has no time for more: (4 × 15 + 7 × 35) / 11 = 27.73.
    free = {"capacity": 30, "cost_per_hour": 0, "cost_per_dispatch": 0}
    depots = [
        {"id": "X", "buses": 1, "ready_minute": 20, "bus": free},
        {"id": "Y", "buses": 1, "bus": {"capacity": 4, "cost_per_dispatch": 0}},
    ]
    options = {"strategy": "combined", "boarding": boarding}
    scenario = corridor(trip("AB", 11), depots=depots, time_limit_minutes=35, options=options)
    scenario["travel"]["minutes"] = {"A": {"B": 10}, "B": {"A": 30}}
    assert points_of(solved(scenario)) == [(0, 35), (15, 27.73)]


@pytest.mark.slow
@tiny_cases
def test_the_gap_is_measured_at_the_cost_of_the_compromise(strategy, boarding, number):
    front, _ = solved_both_ways(strategy, boarding, number)
    chosen = front.plans[front.compromise]
    [bound] = [p["delay_minutes"] for p in front.lower_bound if p["cost"] == chosen.cost]
    assert front.delay_gap == pytest.approx(1 - bound / chosen.delay_minutes, abs=1e-4)


def test_the_bound_is_tight_where_whole_buses_are_best():
    # One bus brings 10 people at minute 15 and 10 at 30, for 130. Two bring all at 15, for 230.
    front = solved(corridor(trip("AB", 20), options={"strategy": "single"}))
    assert points_of(front) == [(130, 22.5), (230, 15)]
    assert front.lower_bound[0] == {"cost": 130, "delay_minutes": pytest.approx(22.5, abs=0.011)}
    assert front.lower_bound[-1] == {"cost": 230, "delay_minutes": pytest.approx(15, abs=0.011)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("strategy", "row"),
    [
        pytest.param("flexible", trip("AB", 20), id="flexible"),
        pytest.param("all_stop", trip("AB", 20), id="all_stop"),
        pytest.param("single", trip("AB", 20, 0, 30), id="later arrivals"),
        pytest.param("combined", trip("AB", 2000), id="shortfall"),
    ],
)
def test_there_is_no_bound_where_nothing_is_proven(strategy, row):
    front = solved(corridor(row, options={"strategy": strategy, "generations": 1}))
    assert (front.lower_bound, front.delay_gap) == (None, None)
