"""Chains of three re-plans, each from carrying on with the one before."""

from copy import deepcopy

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.notices import ScenarioError
from solver.replan import replan, situation
from tests.solver.audit import assert_keeps_the_rules
from tests.solver.cases import carried_on, evaluated, sections_of
from tests.solver.generated import random_changes, random_orders, random_street
from tests.solver.live.cases import stops_left_before

pytestmark = pytest.mark.slow
randoms = st.randoms(use_true_random=True)


def first_plan(random):
    scenario = random_street(random) | {"time_limit_minutes": random.choice([120, 600])}
    plan = evaluated(scenario, *random_orders(random, scenario))
    assume(not plan.pop("violations"))
    return scenario, plan


def replanned(random, scenario, plan):
    changes = random_changes(random, scenario, plan)
    given = deepcopy((scenario, plan, changes))
    try:
        revised = replan(scenario, plan, changes)
    except ScenarioError as refusal:
        assert "another way by rail" in str(refusal)
        assume(False)
    assert (scenario, plan, changes) == given
    return changes, revised


@settings(max_examples=50)
@given(randoms)
def test_with_the_time_alone_carrying_on_is_the_parent(random):
    scenario, plan = first_plan(random)
    for _ in range(3):
        scenario = replanned(random, scenario, plan)[1] if random.random() < 0.3 else scenario
        plan = carried_on(scenario) if "underway" in scenario else plan
        now = random_changes(random, scenario, plan)["now_minute"]

        scenario = replan(scenario, plan, {"now_minute": now})

        again = carried_on(scenario)
        for bus in (*plan["buses"], *again["buses"]):
            bus.pop("changed", None)
        assert again == plan | {"buses_changed": 0}


@settings(max_examples=60)
@given(randoms)
def test_no_new_orders_alter_a_stop_that_was_left_before_now(random):
    scenario, plan = first_plan(random)
    for _ in range(3):
        changes, scenario = replanned(random, scenario, plan)
        now, past = changes["now_minute"], stops_left_before(plan, changes["now_minute"])
        plan = carried_on(scenario)
        assert stops_left_before(plan, now) == past
        assert_keeps_the_rules(scenario, plan, sections_of(scenario))
        assert evaluated(scenario, *plan["buses"])["violations"] == []

        other = evaluated(scenario, *other_orders(random, scenario))
        if not {"too_soon", "before_ready"} & {fault.code for fault in other["violations"]}:
            assert stops_left_before(other, now) == past


def other_orders(random, scenario):
    """Every bus keeps its fixed runs, and is given any others. New buses join them."""
    now, drawn = scenario["underway"]["now_minute"], random_orders(random, scenario)
    on_road = [bus for bus in scenario["underway"]["buses"] if bus["fixed_runs"]]
    for bus in on_road:
        first, *rest = random.choice(drawn)["runs"]
        first = first | {"hold_until_minute": round(now + random.choice([5, 30, 60]))}
        kept = {key: bus[key] for key in ("id", "depot", "leave_minute")}
        further = [] if bus.get("out_of_service") else [first, *rest]
        yield kept | {"runs": bus["runs"][: bus["fixed_runs"]] + further}
    yield from ({"depot": bus["depot"], "runs": bus["runs"]} for bus in drawn)


@settings(max_examples=60)
@given(randoms)
def test_after_a_count_the_queue_is_as_counted(random):
    scenario, plan = first_plan(random)
    for _ in range(3):
        changes, scenario = replanned(random, scenario, plan)
        now, plan = changes["now_minute"], carried_on(scenario)
        expected = situation(scenario, plan, now)
        # A bus that gives out its seats in that very instant takes some of those who are found.
        for count in changes.get("waiting", ()) if not changes.get("demand") else ():
            queues = [
                q["passengers"] for q in expected["waiting"] if q["station"] == count["station"]
            ]
            boarding = bus_stands_at(plan, count["station"], now)
            assert sum(queues) == count["passengers"] or (
                boarding and sum(queues) < count["passengers"]
            )


def bus_stands_at(plan, station, now):
    stops = (stop for bus in plan["buses"] for run in bus["runs"] for stop in run["stops"])
    return any(
        stop["station"] == station
        and stop["arrive_minute"] - 0.006 <= now <= stop["depart_minute"] + 0.006
        for stop in stops
    )
