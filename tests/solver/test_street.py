"""Searches on the street, and on signed routes."""

import json
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest

from solver.local_search.archive import shortfalls
from solver.scenario import ALGORITHMS, STRATEGIES
from tests.solver.audit import assert_scores_the_same_again, assert_valid
from tests.solver.cases import corridor, points_of, solved, trip, with_options
from tests.solver.generated import random_street

QUICK = {"population": 8, "generations": 2}


def streets(strategy, algorithm, count):
    for number in range(count):
        random = Random(f"{strategy} {algorithm} {number}")
        options = {"holds": random.random() < 0.5, "max_routes": random.randint(1, 4)} | QUICK
        yield random_street(random, strategy=strategy, algorithm=algorithm, **options)


@pytest.mark.slow
@pytest.mark.parametrize(("strategy", "algorithm"), [*product(STRATEGIES, ALGORITHMS)])
def test_a_front_on_the_street_is_valid_plans_of_the_strategy(strategy, algorithm):
    for scenario in streets(strategy, algorithm, 5):
        front = solved(scenario)

        assert_valid(scenario, front)
        assert_scores_the_same_again(scenario, front)
        assert front.lower_bound is None or front.plans[0].problem.is_plain


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["routes", "flexible"])
def test_a_seed_gives_the_same_front_on_any_number_of_threads(strategy):
    for scenario in streets(strategy, "hybrid", 3):
        assert points_of(solved(scenario, threads=1)) == points_of(solved(scenario, threads=3))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_bus_waits_at_its_depot_and_not_for_a_berth(strategy):
    scenario = corridor(trip("AB", 30), travel={"berths": 1, "board_seconds": 12})

    quickest = solved(with_options(scenario, strategy=strategy)).plans[-1]

    assert (quickest.buses_used, quickest.unserved) == (3, 0)
    assert quickest.berth_wait_minutes < 0.1


def test_a_bus_is_held_and_not_sent_on_an_empty_run():
    scenario = corridor(trip("AB", 10), trip("BA", 10, 60, 60), buses=1)

    plan = solved(with_options(scenario, strategy="routes")).plans[-1]

    [bus] = plan.to_dict()["buses"]
    assert [run.get("hold_until_minute") for run in bus["runs"]] == [None, 60]
    assert plan.unserved == 0


@pytest.mark.parametrize("max_routes", [1, 2])
def test_the_routes_are_no_more_than_allowed_and_reach_everybody(max_routes):
    scenario = corridor(trip("AB", 20), trip("AC", 20), trip("BC", 20), buses=6)

    front = solved(with_options(scenario, strategy="routes", max_routes=max_routes))

    assert max(plan.route_count for plan in front.plans) <= max_routes
    assert front.plans[0].unserved == 0


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_limit_on_waiting_ranks_before_cost(strategy):
    scenario = with_options(corridor(trip("AB", 10, 0, 60)), strategy=strategy)

    free, limited = solved(scenario), solved(with_options(scenario, max_wait_minutes=25))

    assert free.plans[0].longest_wait_minutes > 50
    assert max(plan.longest_wait_minutes for plan in limited.plans) <= 25
    assert limited.plans[0].unserved == 0


@pytest.mark.slow
def test_one_route_is_as_good_as_the_all_stop_shuttle():
    street = json.loads((Path(__file__).parents[2] / "examples" / "street.json").read_bytes())
    street = with_options(street, holds=True, max_seconds=600)

    shuttle = solved(with_options(street, strategy="all_stop"))
    route = solved(with_options(street, strategy="routes", max_routes=1))

    assert shortfalls(np.array(points_of(route)), np.array(points_of(shuttle))).max() < 0.002
