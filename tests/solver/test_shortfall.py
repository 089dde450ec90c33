"""On the corridor, a bus's runs from A to B end at minutes 15, 30, 45, and so on."""

import pytest

from solver.evaluate import evaluate
from solver.scenario import Scenario, orders_from_dict
from solver.shortfall import shortfall_warnings
from tests.solver.cases import bus, corridor, solved, trip, where


def shortfalls(scenario):
    front = solved(scenario)
    return [warning for warning in front.warnings if warning.code.startswith("shortfall")]


def test_when_every_bus_is_out_the_fleet_binds():
    # Two buses make two runs each: 40 seats for 55.
    [warning] = shortfalls(corridor(trip("AB", 55), buses=2, time_limit_minutes=30))
    assert where([warning]) == [("shortfall_fleet", "/depots")]
    assert warning.detail.startswith("15 passengers are left behind: 15 at A.")
    assert "every bus is in use" in warning.detail


def test_when_buses_stay_home_for_max_buses_that_binds():
    scenario = corridor(trip("AB", 21), time_limit_minutes=30, options={"max_buses": 1})
    [warning] = shortfalls(scenario)
    assert where([warning]) == [("shortfall_fleet", "/options/max_buses")]
    assert warning.detail.startswith("1 passenger is left behind: 1 at A.")


def test_when_no_bus_could_finish_the_trip_the_time_limit_binds():
    # A to D ends at 35 at best.
    [warning] = shortfalls(corridor(trip("AB", 5), trip("AD", 7), time_limit_minutes=30))
    assert where([warning]) == [("shortfall_time_limit", "/time_limit_minutes")]
    assert warning.detail.startswith("7 passengers are left behind: 7 at A.")
    assert "minute 30" in warning.detail


def test_the_time_limit_binds_for_those_who_appear_too_late():
    # They come at 5, 15, 25 and 35. The last departure that arrives by 30 is at 20.
    [warning] = shortfalls(corridor(trip("AB", 4, 0, 40), time_limit_minutes=30))
    assert warning.code == "shortfall_time_limit"
    assert "2 at A" in warning.detail


def test_under_all_stop_the_whole_run_must_fit_the_time_limit():
    scenario = corridor(trip("AB", 5), time_limit_minutes=30, options={"strategy": "all_stop"})
    assert [warning.code for warning in shortfalls(scenario)] == ["shortfall_time_limit"]


def test_each_limit_is_named_with_the_people_that_it_holds_back():
    late, fleet = shortfalls(
        corridor(trip("AB", 25), trip("DA", 7), buses=1, time_limit_minutes=30)
    )
    assert (late.code, fleet.code) == ("shortfall_time_limit", "shortfall_fleet")
    assert "7 at D." in late.detail
    assert "5 at A." in fleet.detail


def test_depots_that_are_too_late_to_help_are_named():
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 5, "ready_minute": 20}]
    [warning] = shortfalls(corridor(trip("AB", 25), depots=depots, time_limit_minutes=30))
    assert warning.code == "shortfall_fleet"
    assert "left at Y" in warning.detail


def test_stations_are_listed_by_name_with_the_largest_crowd_first():
    scenario = corridor(trip("AB", 5), trip("CA", 1000), trip("CD", 200), buses=0)
    scenario["stations"][2]["name"] = "八一广场"
    [warning] = shortfalls(scenario)
    assert "1,205 passengers are left behind: 1,200 at C (八一广场), 5 at A." in warning.detail
    assert "no depot has a bus" in warning.detail


def test_a_plan_that_outgrows_the_search_says_so():
    # One seat, and time for 7,000 runs of the 4,096 that a bus can hold.
    scenario = corridor(
        trip("AB", 5000),
        buses=1,
        travel={"minutes": {"A": {"B": 0.1}}},
        bus={"capacity": 1, "cost_per_hour": 60, "cost_per_dispatch": 100},
        time_limit_minutes=1440,
        options={"strategy": "single", "algorithm": "nsga2", "population": 4, "generations": 2},
    )
    [warning] = shortfalls(scenario)
    assert where([warning]) == [("shortfall_size", "/demand")]
    assert warning.detail.startswith("904 passengers are left behind")


@pytest.mark.parametrize(
    ("limit", "code"), [(20, "shortfall_fleet"), (180, "shortfall_stopped_early")]
)
def test_a_stopped_search_blames_the_fleet_only_if_it_is_busy(limit, code):
    scenario = Scenario.from_dict(corridor(trip("AB", 25), buses=1, time_limit_minutes=limit))
    plan, _ = evaluate(scenario, orders_from_dict({"buses": [bus("AB")]}))  # ends at minute 15
    assert [warning.code for warning in shortfall_warnings(plan, "cancel", False)] == [code]
