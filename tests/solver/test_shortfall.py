"""On the corridor, a bus's runs from A to B end at minutes 15, 30, 45, and so on."""

import pytest

from solver.evaluate import evaluate
from solver.scenario import Scenario, orders_from_dict
from solver.shortfall import shortfall_warnings
from tests.solver.cases import bus, carried_on, closure, corridor, solved, trip, where, with_options
from tests.solver.live.cases import at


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


def warnings_of(scenario, *buses):
    """As if the search had ended with these orders."""
    plan, violations = evaluate(Scenario.from_dict(scenario), orders_from_dict({"buses": buses}))
    assert violations == []
    return list(shortfall_warnings(plan, "converged", False))


def test_the_strategy_binds_when_the_same_bus_could_carry_them_under_flexible():
    scenario = corridor(trip("AC", 10), trip("BA", 10), buses=1, options={"strategy": "single"})
    [warning] = shortfalls(scenario)
    assert where([warning]) == [("shortfall_strategy", "/options/strategy")]
    assert warning.detail.startswith("10 passengers are left behind")
    assert "single binds: flexible carries them" in warning.detail


def test_the_strategy_binds_when_one_more_stop_would_do():
    scenario = corridor(trip("AC", 5), trip("BC", 5), buses=1, time_limit_minutes=25)
    [warning] = warnings_of(with_options(scenario, strategy="single"), bus("AC"))
    assert warning.code == "shortfall_strategy"


def test_the_strategy_is_blamed_only_for_those_whom_another_would_carry():
    # There is time for one run back from B, with 10 of the 25.
    scenario = corridor(trip("AB", 10), trip("BA", 25), buses=1, time_limit_minutes=25)
    strategy, fleet = warnings_of(with_options(scenario, strategy="single"), bus("AB"))
    assert (strategy.code, strategy.detail[:2]) == ("shortfall_strategy", "10")
    assert (fleet.code, fleet.detail[:2]) == ("shortfall_fleet", "15")


def test_max_routes_binds_when_no_route_serves_them():
    scenario = corridor(
        trip("AB", 5), trip("CD", 5), closures=[closure("1", "AB"), closure("1", "CD")]
    )
    [warning] = warnings_of(with_options(scenario, strategy="routes", max_routes=1), bus("AB"))
    assert where([warning]) == [("shortfall_max_routes", "/options/max_routes")]


def test_the_berths_of_the_stop_where_buses_would_queue_are_named():
    # A busload takes 5 minutes to board, and the one berth is free from 5 until 15.
    scenario = corridor(trip("AB", 30), travel={"board_seconds": 30}, time_limit_minutes=25)
    scenario["stations"][0] |= {"berths": 1, "name": "Abbey"}
    [warning] = warnings_of(scenario, bus("AB"), bus("AB"))
    assert where([warning]) == [("shortfall_berths", "/stations/0/berths")]
    assert (
        "10 at A (Abbey). The berths bind, most of all the 1 at A (Abbey) toward D."
        in warning.detail
    )


def test_max_changes_binds_when_new_orders_would_carry_them():
    more = [{"station": "A", "to": "B", "passengers": 25}]
    scenario = at(10, waiting=more, options={"max_changes": 0, "max_buses": 2})
    [warning] = warnings_of(scenario, *carried_on(scenario)["buses"])
    assert where([warning]) == [("shortfall_max_changes", "/options/max_changes")]


def test_a_search_that_missed_a_plan_within_the_rules_blames_no_rule():
    [warning] = warnings_of(corridor(trip("AB", 15), options={"strategy": "single"}), bus("AB"))
    assert warning.code == "shortfall_stopped_early"


@pytest.mark.parametrize(
    ("factor", "code"), [(2, "shortfall_time_limit"), (0.5, "shortfall_fleet")]
)
def test_the_time_limit_is_judged_on_the_roads_as_they_are(factor, code):
    # A to C ends at 25 on free roads, at 50 on slow ones, and at 12.5 on quick ones.
    slowdowns = [{"from_minute": 0, "factor": factor}]
    scenario = corridor(trip("AC", 15), buses=1, travel={"slowdowns": slowdowns})
    scenario["time_limit_minutes"] = 15 * factor + 10
    orders = [bus("AC")] if factor < 1 else []
    assert warnings_of(scenario, *orders)[0].code == code


def test_a_plan_that_carries_nobody_says_that_its_delay_means_nothing():
    [warning] = shortfalls(corridor(trip("AB", 5), buses=0))
    assert warning.detail.endswith("Nobody is carried, so the delay of 0 means nothing.")


def test_a_waiting_limit_that_is_missed_says_who_waits_and_why():
    # Nobody can board before 5. The bus is back at 20 for those who came at 6.
    scenario = corridor(trip("AB", 4), trip("AB", 3, 6), buses=1, options={"max_wait_minutes": 4})
    [warning] = warnings_of(scenario, bus("AB", "AB"))
    assert where([warning]) == [("waited_too_long", "/options/max_wait_minutes")]
    assert warning.detail == (
        "7 passengers wait longer than 4 minutes: 7 at A. The longest wait is 14. "
        "The waiting limit binds: no bus could reach 4 of them in time. "
        "For the others: every bus is in use (1 in all)."
    )
