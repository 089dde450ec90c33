from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from solver.relaxation.cheapest import cheapest_columns
from solver.relaxation.columns import find_columns
from tests.solver.cases import built, corridor, flows_of, trip
from tests.solver.generated import tiny_scenario
from tests.solver.oracles.exhaustive import true_front
from tests.solver.oracles.simulator import Simulator


def least_cost(scenario, strategy):
    problem = built(scenario)
    columns = find_columns(problem, strategy)
    costs = columns.table["cost"].copy()
    with ThreadPoolExecutor(1) as thread:
        chosen = thread.submit(cheapest_columns, problem, columns, costs, lambda: False).result()
    return None if chosen is None else costs[chosen].sum()


@pytest.mark.parametrize("strategy", ["single", "combined"])
@pytest.mark.parametrize("number", range(8))
def test_no_plan_at_all_is_cheaper(strategy, number):
    random, truth = Random(f"cheapest {strategy} {number}"), []
    while not truth:
        scenario = tiny_scenario(random, strategy=strategy, boarding="first_come")
        truth = true_front(Simulator(scenario, flows_of(scenario)), "ABC", strategy)
    cheapest = min(cost for cost, _ in truth)
    assert least_cost(scenario, strategy) == pytest.approx(cheapest, rel=0.001, abs=0.01)


def test_there_is_none_when_the_buses_are_too_few():
    # Two buses make two runs each: 40 seats for 41.
    assert least_cost(corridor(trip("AB", 41), buses=2, time_limit_minutes=30), "single") is None
