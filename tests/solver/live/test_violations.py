import pytest

from solver.notices import ScenarioError
from tests.solver.cases import (
    built,
    bus,
    carried_on,
    corridor,
    evaluated,
    held,
    where,
    with_options,
)
from tests.solver.live.cases import at


def first(*runs, leave=0):
    return bus(*runs, leave=leave) | {"id": "X-1"}


@pytest.mark.parametrize(
    ("orders", "code", "pointer"),
    [
        ([first("AC")], "rewrites_past", "/0"),
        ([first("AB", leave=1)], "rewrites_past", "/0"),
        ([held(first("AB"), 6)], "rewrites_past", "/0"),
        ([], "missing_bus", ""),
        ([first("AB"), first("AB")], "repeated_bus", "/1/id"),
        ([held(first("AB", "AB"), None, 29.9)], "too_soon", "/0/runs/1"),
        ([first("AB"), bus("AC", leave=9)], "before_ready", "/1/leave_minute"),
        ([first("AB"), bus("AC") | {"id": "X-2"}], "out_of_service", "/1/runs/0"),
    ],
)
def test_orders_that_cannot_be_given_any_more_are_violations(orders, code, pointer):
    reports = [{"id": "X-1", "late_minutes": 10}, {"id": "X-2", "out_of_service": True}]
    found = evaluated(at(10, buses=reports), *orders)["violations"]
    assert where(found) == [(code, f"/plan/buses{pointer}")]


def test_max_changes_counts_a_bus_that_is_kept_home():
    orders = first("AB", "AB", "AB")
    assert evaluated(at(10, options={"max_changes": 1}), orders)["violations"] == []
    found = evaluated(at(10, options={"max_changes": 0}), orders)["violations"]
    assert where(found) == [("max_changes", "/plan/buses")]


def test_the_past_breaks_no_limit_and_no_strategy():
    options = {"max_buses": 0, "strategy": "all_stop", "start_from": {"buses": [first("AB")]}}
    assert built(at(10, time_limit_minutes=12, options=options)).options.start_from


def test_only_runs_that_are_not_fixed_count_against_max_routes():
    def starting_from(*orders):
        scenario = at(10, options={"strategy": "routes", "max_routes": 1})
        return built(with_options(scenario, start_from_plans=[{"buses": orders}]))

    assert starting_from(first("AB", "AC"), bus("CA")).options.starts
    with pytest.raises(ScenarioError) as refusal:
        starting_from(first("AB", "AB"), bus("CA"))
    assert where(refusal.value.faults) == [("max_routes", "/options/start_from_plans/0/buses")]


def test_standing_orders_that_no_bus_could_drive_are_refused():
    scenario = at(10)
    scenario["underway"]["buses"][0] |= bus("ACB")
    with pytest.raises(ScenarioError) as refusal:
        built(scenario)
    assert where(refusal.value.faults) == [("not_one_direction", "/underway/buses/0/runs/0")]


@pytest.mark.parametrize("leave", [None, 2.504])
def test_standing_orders_written_by_hand_can_be_carried_on(leave):
    underway = {"now_minute": 9, "buses": [first("AB", "AB", leave=leave) | {"fixed_runs": 1}]}
    scenario = corridor(depots=[{"id": "X", "buses": 1, "ready_minute": 2}], underway=underway)
    assert evaluated(scenario, *carried_on(scenario)["buses"])["violations"] == []
