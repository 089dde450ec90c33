import pytest

from solver.notices import ScenarioError
from tests.solver.cases import built, bus, closure, corridor, evaluated, trip, where


def violations(scenario, *buses):
    return where(evaluated(scenario, *buses)["violations"])


def refusal_of(action, *arguments):
    with pytest.raises(ScenarioError) as refusal:
        action(*arguments)
    return where(refusal.value.faults)


def test_no_strategy_is_enforced():
    assert violations(corridor(options={"strategy": "single"}), bus("ABD", "CA")) == []


def test_a_plan_with_no_buses_leaves_everybody():
    plan = evaluated(corridor(trip("AB", 7)))
    assert (plan["cost"], plan["delay_minutes"], plan["unserved"]) == (0, 0, 7)
    assert plan["violations"] == []


@pytest.mark.parametrize(
    ("run", "code"),
    [
        ("", "short_run"),
        ("A", "short_run"),
        ("ACB", "not_one_direction"),
        ("ABA", "not_one_direction"),
        ("AA", "not_one_direction"),
        ("AD", "outside_section"),
    ],
)
def test_a_run_is_two_or_more_stops_of_one_section_in_one_direction(run, code):
    scenario = corridor(closures=[closure("1", "AC")])
    assert violations(scenario, bus("AB", run)) == [(code, "/plan/buses/0/runs/1")]


def test_a_bus_may_move_between_sections_but_a_run_may_not():
    scenario = corridor(closures=[closure("1", "AB"), closure("1", "CD")])
    assert violations(scenario, bus("AB", "CD")) == []
    assert violations(scenario, bus("BC")) == [("outside_section", "/plan/buses/0/runs/0")]


def test_a_run_that_calls_somewhere_twice_carries_nobody_twice():
    assert evaluated(corridor(trip("AB", 4)), bus("ABCB"))["served"] == 4


def test_a_bus_may_finish_at_the_time_limit_but_not_after_it():
    # 5 minutes to A, and 30 to D.
    assert violations(corridor(time_limit_minutes=35), bus("AD")) == []
    assert violations(corridor(time_limit_minutes=34.99), bus("AD")) == [
        ("time_limit", "/plan/buses/0")
    ]


def test_every_violation_is_listed_and_the_plan_is_still_scored():
    depots = [{"id": "X", "buses": 2, "ready_minute": 10}]
    scenario = corridor(trip("AB", 20), depots=depots, options={"max_buses": 2})

    plan = evaluated(scenario, bus("AB", leave=0), bus("AB", leave=170), bus())

    assert sorted(where(plan["violations"])) == [
        ("before_ready", "/plan/buses/0/leave_minute"),
        ("depot_fleet", "/plan/buses"),
        ("max_buses", "/plan/buses"),
        ("no_runs", "/plan/buses/2/runs"),
        ("time_limit", "/plan/buses/1"),
    ]
    # Ten arrive at 15, and ten at 185. The idle bus still costs its dispatch.
    assert (plan["cost"], plan["delay_minutes"]) == (115 + 115 + 100, 100)


def test_times_and_loads_in_the_plan_are_worked_out_anew():
    scenario = corridor(trip("AB", 4))
    tampered = bus("AB")
    tampered["runs"][0]["stops"][0] |= {"depart_minute": 99, "board": {"B": 1}}
    assert evaluated(scenario, tampered) == evaluated(scenario, bus("AB"))


def test_only_the_drives_that_a_plan_makes_need_a_time():
    scenario = corridor()
    del scenario["travel"]["km"]["X"]["B"]
    assert violations(scenario, bus("AB")) == []
    assert refusal_of(evaluated, scenario, bus("BA")) == [("unknown_travel_time", "/travel")]


def test_even_boarding_is_refused_for_a_run_of_three_stops():
    scenario = corridor(options={"boarding": "even"})
    assert refusal_of(evaluated, scenario, bus("ABC")) == [
        ("even_boarding", "/plan/buses/0/runs/0")
    ]


def test_even_boarding_is_refused_when_people_appear_later():
    scenario = corridor(trip("AB", 1, 0, 5), options={"boarding": "even", "strategy": "single"})
    faults = [("even_boarding", "/options/boarding")]
    assert refusal_of(built, scenario) == refusal_of(evaluated, scenario, bus("AB")) == faults


@pytest.mark.parametrize("strategy", ["all_stop", "flexible"])
def test_even_boarding_is_refused_for_a_job_whose_runs_may_have_more_stops(strategy):
    scenario = corridor(options={"boarding": "even", "strategy": strategy})
    assert refusal_of(built, scenario) == [("even_boarding", "/options/boarding")]


def test_a_job_cannot_start_from_a_plan_that_breaks_a_rule():
    start = {"buses": [bus("AB"), bus("CD")]}
    scenario = corridor(buses=1, closures=[closure("1", "AC")], options={"start_from": start})
    assert sorted(refusal_of(built, scenario)) == [
        ("depot_fleet", "/options/start_from/buses"),
        ("outside_section", "/options/start_from/buses/1/runs/0"),
    ]
