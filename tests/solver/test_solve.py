"""What every front promises, on generated scenarios."""

from functools import cache
from itertools import count, product
from random import Random

import pytest

from solver.compromise import compromise
from solver.scenario import ALGORITHMS, STRATEGIES, Weights
from tests.solver.audit import assert_scores_the_same_again, assert_valid, needless_service
from tests.solver.cases import bus, evaluated, points_of, solved, with_options
from tests.solver.generated import random_buses, random_scenario
from tests.support.scenarios import nanchang

QUICK = {"population": 8, "generations": 3}
every_search = pytest.mark.parametrize(
    ("strategy", "algorithm"), [*product(STRATEGIES, ALGORITHMS)]
)


def scenario_for(strategy, algorithm, number):
    even = strategy in ("single", "combined") and number % 3 == 0
    return random_scenario(
        Random(f"{strategy} {algorithm} {number}"),
        strategy=strategy,
        algorithm=algorithm,
        boarding="even" if even else "first_come",
        **QUICK,
    )


@cache
def solved_cases(strategy, algorithm):
    scenarios = [scenario_for(strategy, algorithm, number) for number in range(8)]
    return [(scenario, solved(scenario)) for scenario in scenarios]


def assert_matches_or_beats(front, plan):
    assert front.plans[0].unserved < plan["unserved"] or any(
        own.unserved == plan["unserved"]
        and own.cost <= plan["cost"]
        and own.delay_minutes <= plan["delay_minutes"]
        for own in front.plans
    )


@pytest.mark.slow
@every_search
def test_a_front_is_valid_plans_of_the_strategy_cheapest_first(strategy, algorithm):
    for scenario, front in solved_cases(strategy, algorithm):
        assert_valid(scenario, front)


@pytest.mark.slow
@every_search
def test_each_plan_scores_the_same_when_evaluated_again(strategy, algorithm):
    for scenario, front in solved_cases(strategy, algorithm):
        assert_scores_the_same_again(scenario, front)


@pytest.mark.slow
@every_search
def test_no_plan_keeps_a_run_or_stop_that_could_go(strategy, algorithm):
    for scenario, front in solved_cases(strategy, algorithm):
        assert list(needless_service(scenario, front)) == []


@pytest.mark.slow
@every_search
def test_a_seed_gives_the_same_front_on_any_number_of_threads(strategy, algorithm):
    for threads, (scenario, front) in zip(
        (2, 3, 4), solved_cases(strategy, algorithm)[:3], strict=True
    ):
        again = solved(scenario, threads=threads)
        assert [plan.to_dict() for plan in again.plans] == [plan.to_dict() for plan in front.plans]
        assert (again.lower_bound, again.stopped_by) == (front.lower_bound, front.stopped_by)


def test_another_seed_gives_another_front():
    scenario = nanchang(strategy="combined", algorithm="nsga2", **QUICK)
    assert points_of(solved(scenario)) != points_of(solved(with_options(scenario, seed=2)))


@pytest.mark.slow
@every_search
def test_a_front_matches_or_beats_the_good_plan_that_it_starts_from(strategy, algorithm):
    for scenario, front in solved_cases(strategy, "hybrid")[:3]:
        start = front.plans[front.compromise].to_dict()
        scenario = with_options(scenario, algorithm=algorithm, start_from=start, seed=2)
        front = solved(with_options(scenario, population=2, generations=1))
        assert_valid(scenario, front)
        assert_matches_or_beats(front, start)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("number", range(4))
def test_a_front_matches_or_beats_a_careless_plan_and_drops_its_waste(algorithm, number):
    scenario = scenario_for("flexible", algorithm, number) | {"time_limit_minutes": 600}
    buses = random_buses(Random(number), scenario)
    start = evaluated(scenario, *(bus(*runs, depot=d, leave=at) for d, runs, at in buses[::-1]))

    front = solved(with_options(scenario, start_from=start))

    assert_valid(scenario, front)
    assert_matches_or_beats(front, start)
    assert list(needless_service(scenario, front)) == []


@pytest.mark.slow
@pytest.mark.parametrize("number", range(20))
def test_flexible_is_never_more_than_one_percent_worse_than_another_strategy(number):
    scenario = random_scenario(Random(number))
    flexible = solved(scenario)
    for strategy in ("single", "combined", "all_stop"):
        for plan in solved(with_options(scenario, strategy=strategy)).plans:
            allowed = {"cost": plan.cost * 1.01, "delay_minutes": plan.delay_minutes * 1.01 + 0.01}
            assert_matches_or_beats(flexible, allowed | {"unserved": plan.unserved})


@pytest.mark.parametrize("weights", [Weights(1, 0), Weights(0, 1), Weights(1, 3)])
def test_the_weights_choose_the_compromise(weights):
    options = {"strategy": "single", "algorithm": "nsga2", "weights": vars(weights)}
    front = solved(nanchang(**options, **QUICK))
    assert len(front.plans) > 2
    assert front.compromise == compromise(front.plans, weights)


@pytest.mark.slow
@every_search
@pytest.mark.parametrize("looks", [0, 3, 25])
def test_a_cancel_at_any_moment_leaves_a_valid_front(strategy, algorithm, looks):
    scenario = nanchang(strategy=strategy, algorithm=algorithm, population=8)
    scenario["demand"] = [
        row | {"passengers": row["passengers"] // 4} for row in scenario["demand"]
    ]
    asked = count()

    front = solved(scenario, canceled=lambda: next(asked) >= looks)

    assert front.stopped_by == "cancel"
    assert_valid(scenario, front)


@pytest.mark.slow
@every_search
def test_a_deadline_that_has_already_passed_leaves_a_valid_front(strategy, algorithm):
    scenario = nanchang(strategy=strategy, algorithm=algorithm, max_seconds=1e-9)
    front = solved(scenario)
    assert front.stopped_by == "max_seconds"
    assert front.plans[0].served > 0
    assert_valid(scenario, front)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_progress_only_rises_and_stays_below_one(algorithm):
    seen = []
    solved(nanchang(strategy="single", algorithm=algorithm, **QUICK), progress=seen.append)
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] < 1


def test_a_search_that_uses_up_its_generations_says_so():
    front = solved(nanchang(strategy="combined", algorithm="nsga2", **QUICK))
    assert front.stopped_by == "generations"


def test_the_hybrid_stops_by_itself_when_the_front_stops_improving():
    assert solved(random_scenario(Random(1), generations=100_000)).stopped_by == "converged"
