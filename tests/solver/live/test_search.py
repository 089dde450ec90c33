"""Searches from standing orders."""

import json
import re
from itertools import product
from pathlib import Path
from random import Random

import pytest

from solver.notices import ScenarioError
from solver.replan import replan
from solver.scenario import ALGORITHMS, STRATEGIES
from tests.solver.audit import assert_scores_the_same_again, assert_valid
from tests.solver.cases import bus, corridor, evaluated, solved, trip, with_options
from tests.solver.generated import random_changes, random_street
from tests.solver.live.cases import at, stops_left_before

QUICK = {"population": 8, "generations": 2}
ROOT = Path(__file__).parents[3]


def assert_no_worse_than_carrying_on(front):
    base, plans = front.carry_on, front.plans
    ranks = [(plan.unserved, plan.waited_too_long) for plan in (plans[0], base)]
    assert ranks[0] <= ranks[1]
    assert ranks[0] < ranks[1] or any(
        plan.cost <= base.cost and plan.delay_minutes <= base.delay_minutes for plan in plans
    )


def assert_chain_of_re_plans_holds(random, **options):
    scenario = random_street(random, **options | QUICK)
    scenario["time_limit_minutes"] = random.choice([60, 180])
    plan = random.choice(solved(scenario).plans).to_dict()
    for _ in range(2):
        changes = random_changes(random, scenario, plan)
        if options.get("boarding") == "even":
            changes = {"now_minute": changes["now_minute"]}
        try:
            scenario = replan(scenario, plan, changes)
        except ScenarioError as refusal:
            assert "another way by rail" in str(refusal)
            continue

        front = solved(scenario)

        assert_valid(scenario, front)
        assert_scores_the_same_again(scenario, front)
        assert_no_worse_than_carrying_on(front)
        past = stops_left_before(plan, changes["now_minute"])
        for found in front.plans:
            assert stops_left_before(found.to_dict(), changes["now_minute"]) == past
        plan = random.choice(front.plans).to_dict()


@pytest.mark.slow
@pytest.mark.parametrize(("strategy", "algorithm"), [*product(STRATEGIES, ALGORITHMS)])
def test_a_re_plan_keeps_the_past_and_the_rules(strategy, algorithm):
    for number in range(3):
        random = Random(f"{strategy} {algorithm} {number}")
        assert_chain_of_re_plans_holds(random, strategy=strategy, algorithm=algorithm)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["single", "combined"])
def test_a_re_plan_keeps_the_past_under_even_boarding(strategy):
    for number in range(6):
        assert_chain_of_re_plans_holds(Random(number), strategy=strategy, boarding="even")


def test_the_spare_bus_takes_over_from_one_that_breaks_down():
    scenario = at(10, buses=[{"id": "X-2", "out_of_service": True}], time_limit_minutes=55)

    front = solved(scenario)

    assert (front.carry_on.unserved, front.plans[0].unserved) == (10, 0)
    assert_valid(scenario, front)


@pytest.mark.parametrize("most", [0, 1])
def test_no_more_drivers_are_called_than_max_changes(most):
    more = [{"station": "A", "passengers": 60}]
    scenario = at(10, waiting=more, options={"max_changes": most})

    front = solved(scenario)

    assert max(plan.buses_changed for plan in front.plans) == most
    assert_valid(scenario, front)


def test_a_bus_whose_runs_stay_keeps_its_holds_and_its_leaving():
    front = solved(
        at(10, waiting=[{"station": "D", "to": "C", "passengers": 5}], options={"max_changes": 1})
    )

    before = {each.id: each for each in front.carry_on.orders}
    kept = [
        (each, before[each.id])
        for plan in front.plans
        for each in plan.orders
        if each.id in before and each.runs == before[each.id].runs
    ]
    assert kept
    assert all(now == was for now, was in kept)


@pytest.mark.parametrize("strategy", ["single", "all_stop", "routes"])
def test_a_stricter_strategy_binds_the_runs_that_are_not_fixed(strategy):
    scenario = corridor(trip("AC", 20), trip("CB", 10), trip("DA", 10), buses=4)
    plan = evaluated(scenario, bus("AC", "CB", "DA", "ABC"))
    scenario = at(10, (scenario, plan), options={"strategy": strategy, "max_routes": 2})

    front = solved(scenario)

    assert front.plans[0].unserved == 0
    assert_valid(scenario, front)


def test_further_runs_do_not_alter_the_loads_that_even_boarding_has_sent():
    scenario = corridor(trip("AB", 12), options={"boarding": "even", "strategy": "single"})
    plan = evaluated(scenario, bus("AB", "AB", "AB"))

    front = solved(at(10, (scenario, plan)))

    for found in front.plans:
        assert stops_left_before(found.to_dict(), 10) == stops_left_before(plan, 10)


def test_changes_that_the_time_limit_forces_are_pointed_out():
    front = solved(at(10, time_limit_minutes=40, options={"max_changes": 0}))
    assert "max_changes" in [warning.code for warning in front.warnings]


@pytest.mark.slow
def test_the_manuals_re_plan_runs_and_carries_more_than_carrying_on(monkeypatch, tmp_path):
    manual = (ROOT / "docs/live.md").read_text(encoding="utf-8")
    [code] = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    example = json.loads((ROOT / "examples/street.json").read_text(encoding="utf-8"))
    (tmp_path / "examples").mkdir()
    quick = with_options(example, max_seconds=600, **QUICK)
    (tmp_path / "examples/street.json").write_text(json.dumps(quick))
    monkeypatch.chdir(tmp_path)
    names = {}

    exec(code, names)

    assert names["again"].carry_on.unserved > names["again"].plans[0].unserved == 0
