"""On the corridor: 5 minutes from the depot, 10 a hop loaded, 5 empty, and 10 seats."""

import pytest

from tests.solver.cases import bus, corridor, evaluated, trip

EVEN = {"boarding": "even"}


def stops(plan):
    return [stop for each in plan["buses"] for run in each["runs"] for stop in run["stops"]]


def times(plan):
    return [(stop["arrive_minute"], stop["depart_minute"]) for stop in stops(plan)]


def boardings(plan):
    """At every stop but each run's last."""
    runs = [run["stops"] for each in plan["buses"] for run in each["runs"]]
    return [stop["board"] for run in runs for stop in run[:-1]]


def test_a_bus_drives_empty_to_each_run_and_is_paid_until_its_last_arrival():
    # 10 people arrive at 5 + 20 = 25. The bus is back at 35, and brings the other 5 at 55.
    plan = evaluated(corridor(trip("AC", 15)), bus("AC", "AC"))
    assert times(plan) == [(5, 5), (25, 25), (35, 35), (55, 55)]
    assert plan["cost"] == 100 + 55
    assert plan["delay_minutes"] == (10 * 25 + 5 * 55) / 15
    assert (plan["served"], plan["unserved"], plan["finish_minute"]) == (15, 0, 55)


def test_a_bus_dwells_at_every_stop_but_the_last_of_a_run():
    plan = evaluated(corridor(travel={"dwell_minutes": 1}), bus("ABD", "DC"))
    assert times(plan) == [(5, 6), (16, 17), (37, 37), (37, 38), (48, 48)]


def test_a_late_depot_delays_its_buses_at_no_cost():
    depots = [{"id": "X", "buses": 1, "ready_minute": 20}]
    plan = evaluated(corridor(trip("AB", 1), depots=depots), bus("AB"))
    assert (plan["buses"][0]["leave_minute"], plan["delay_minutes"], plan["cost"]) == (20, 35, 115)


@pytest.mark.parametrize(
    ("ready", "leave"), [(7.331, 7.34), (0.07, 0.07), (1.1, 1.1), (1e-9, 0.01)]
)
def test_a_ready_minute_is_rounded_up_to_a_hundredth(ready, leave):
    plan = evaluated(corridor(depots=[{"id": "X", "buses": 1, "ready_minute": ready}]), bus("AB"))
    assert plan["buses"][0]["leave_minute"] == leave


def test_a_bus_never_waits_but_may_leave_later():
    scenario = corridor(trip("AB", 4, 30))
    assert evaluated(scenario, bus("AB"))["served"] == 0
    plan = evaluated(scenario, bus("AB", leave=25))
    assert (plan["served"], plan["delay_minutes"], plan["cost"]) == (4, 10, 115)


def test_delay_counts_from_when_each_person_appears():
    # They come at 2, 6, 10 and 14. The bus leaves at 5 + 2 with two of them, and arrives at 17.
    plan = evaluated(corridor(trip("AB", 4, 0, 16), travel={"dwell_minutes": 2}), bus("AB"))
    assert (plan["served"], plan["unserved"], plan["delay_minutes"]) == (2, 2, (15 + 11) / 2)


@pytest.mark.parametrize(("appears", "served"), [(5, 1), (5.0000009, 1), (5.0000011, 0)])
def test_someone_a_millionth_of_a_minute_late_still_catches_the_bus(appears, served):
    assert evaluated(corridor(trip("AB", 1, appears)), bus("AB"))["served"] == served


def test_within_a_flow_the_earliest_board_first():
    # The 10 seats go to the 8 of minute 0 and to 2 of minute 4. All arrive at 15.
    plan = evaluated(corridor(trip("AB", 8, 4), trip("AB", 8, 0)), bus("AB"))
    assert plan["delay_minutes"] == (8 * 15 + 2 * 11) / 10


def test_people_board_only_a_run_that_calls_at_their_stop():
    plan = evaluated(corridor(trip("AB", 1), trip("AC", 2), trip("AD", 3)), bus("AC", "CD"))
    assert boardings(plan) == [{"C": 2}, {}]


def test_a_seat_is_free_again_once_its_passenger_gets_off():
    plan = evaluated(corridor(trip("AB", 4), trip("AC", 6), trip("BC", 9)), bus("ABC"))
    assert boardings(plan) == [{"B": 4, "C": 6}, {"C": 4}]


@pytest.mark.parametrize(
    ("waiting", "boarded"),
    [
        ((10, 10, 10), {"B": 3, "C": 4, "D": 3}),  # together 3.33 → 3, 6.67 → 7, 10
        ((5, 8, 7), {"B": 3, "C": 4, "D": 3}),  # 2.5 → 3, 6.5 → 7, 10
        ((1, 1, 38), {"C": 1, "D": 9}),  # 0.25 → 0, 0.5 → 1, 10
    ],
)
def test_too_few_seats_are_shared_in_proportion_in_stop_order(waiting, boarded):
    demand = [trip("A" + to, people) for to, people in zip("BCD", waiting, strict=True)]
    assert boardings(evaluated(corridor(*demand), bus("ABCD")))[0] == boarded


@pytest.mark.parametrize(
    ("drive", "boarded"),
    [
        pytest.param(4.99, [{"B": 2}, {"B": 10}], id="by time"),
        pytest.param(5, [{"B": 10}, {"B": 2}], id="then by position"),
        pytest.param(4.9999999, [{"B": 10}, {"B": 2}], id="at six decimals"),
    ],
)
def test_departures_are_handled_in_order(drive, boarded):
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 1}]
    scenario = corridor(trip("AB", 12), depots=depots, travel={"minutes": {"Y": {"A": drive}}})
    assert boardings(evaluated(scenario, bus("AB"), bus("AB", depot="Y"))) == boarded


def test_even_boarding_spreads_a_flow_over_its_runs():
    # ceil(13 / 3) = 5, ceil(8 / 2) = 4, then 4. They arrive at 15, 30 and 45.
    plan = evaluated(corridor(trip("AB", 13), options=EVEN), bus("AB", "AB", "AB"))
    assert boardings(plan) == [{"B": 5}, {"B": 4}, {"B": 4}]
    assert plan["delay_minutes"] == round((5 * 15 + 4 * 30 + 4 * 45) / 13, 2)


def test_even_boarding_stops_at_the_seats_even_if_that_leaves_people_behind():
    # The large bus comes first and takes only its half of 30. The small one has 10 seats for 15.
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 1, "bus": {"capacity": 50}}]
    scenario = corridor(trip("AB", 30), depots=depots, options=EVEN)
    plan = evaluated(scenario, bus("AB", depot="Y"), bus("AB"))
    assert (boardings(plan), plan["unserved"]) == ([{"B": 15}, {"B": 10}], 5)


@pytest.mark.parametrize(
    ("capacity", "factor", "seats"), [(10, 0.79, 7), (100, 0.29, 29), (10, 1.5, 15)]
)
def test_seats_are_capacity_times_load_factor_rounded_down(capacity, factor, seats):
    scenario = corridor(trip("AB", 99))
    scenario["bus"] |= {"capacity": capacity, "load_factor": factor}
    assert evaluated(scenario, bus("AB"))["served"] == seats


def test_a_depot_overrides_only_what_it_names_of_the_vehicle():
    own = {"capacity": 30, "cost_per_hour": 120}
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 1, "bus": own}]
    plan = evaluated(corridor(trip("AB", 99), depots=depots), bus("AB"), bus("AB", depot="Y"))
    assert boardings(plan) == [{"B": 10}, {"B": 30}]
    assert plan["cost"] == (100 + 15) + (100 + 2 * 15)


def test_a_flow_says_how_it_fared():
    # A to B boards at 5 and 20. The bus then takes 10 of 12 from B at 30, and never comes to D.
    plan = evaluated(corridor(trip("AB", 20), trip("BC", 12), trip("DA", 1)), bus("AB", "ABC"))
    assert [(f["served"], f["delay_minutes"], f["cleared_minute"]) for f in plan["flows"]] == [
        (20, 22.5, 20),
        (10, 40, None),
        (0, None, None),
    ]
