"""On the corridor: 5 minutes from the depot, 10 a hop loaded, 5 empty, and 10 seats."""

import pytest

from tests.solver.cases import bus, corridor, evaluated, held, trip


def times(orders):
    return [
        (s["arrive_minute"], s["depart_minute"]) for run in orders["runs"] for s in run["stops"]
    ]


def one_berth():
    """Each busload takes a minute to board and half a minute to alight."""
    street = {"berths": 1, "dwell_minutes": 0.5, "board_seconds": 6, "alight_seconds": 3}
    return corridor(trip("AB", 20), travel=street, options={"max_wait_minutes": 6})


def test_a_bus_queues_until_the_one_ahead_has_left():
    plan = evaluated(one_berth(), bus("AB"), bus("AB"))
    assert [times(each) for each in plan["buses"]] == [
        [(5, 6.5), (16.5, 17)],
        [(6.5, 8), (18, 18.5)],
    ]
    assert (plan["cost"], plan["delay_minutes"]) == (117 + 118.5, (16.5 + 18) / 2)
    # A wait ends with the dwell: at 5.5 for the first ten, and at 7 for the others.
    assert (plan["longest_wait_minutes"], plan["waited_too_long"]) == (7, 10)
    assert plan["berth_wait_minutes"] == 1.5
    assert plan["stops"] == [
        {"station": "A", "toward": "D", "berths": 1, "peak_buses": 2, "berth_wait_minutes": 1.5},
        {"station": "B", "toward": "D", "berths": 1, "peak_buses": 1, "berth_wait_minutes": 0},
    ]


def test_a_stations_own_berths_win():
    scenario = one_berth()
    scenario["stations"][0]["berths"] = 2
    plan = evaluated(scenario, bus("AB"), bus("AB"))
    assert [(s["berths"], s["berth_wait_minutes"]) for s in plan["stops"]] == [(2, 0), (1, 0.5)]


def test_each_direction_has_its_own_berths():
    assert evaluated(one_berth(), bus("BC"), bus("BA"))["berth_wait_minutes"] == 0


def test_a_held_bus_is_paid_and_shows_its_hold():
    plan = evaluated(corridor(trip("AB", 4, 30)), held(bus("AB", "AB"), None, 30))
    assert times(plan["buses"][0]) == [(5, 5), (15, 15), (30, 30), (40, 40)]
    assert [run.get("hold_until_minute") for run in plan["buses"][0]["runs"]] == [None, 30]
    assert (plan["cost"], plan["served"]) == (140, 4)


@pytest.mark.parametrize(("begins", "finish"), [(5, 25), (5.01, 15), (0, 30)])
def test_a_drive_is_as_slow_as_the_road_was_when_it_began(begins, finish):
    scenario = corridor(travel={"slowdowns": [{"from_minute": begins, "factor": 2}]})
    assert evaluated(scenario, bus("AB"))["finish_minute"] == finish


def test_routes_are_lettered_by_the_people_that_they_carry():
    scenario = corridor(trip("AB", 3), trip("DB", 6), trip("BD", 2))
    plan = evaluated(scenario, bus("AB"), bus("DB", "BD"), bus("BD", leave=50))
    assert plan["routes"] == [
        {"id": "A", "stations": ["B", "D"], "buses": 2, "runs": 3, "passengers": 8}
        | {"first_minute": 5, "last_minute": 75},
        {"id": "B", "stations": ["A", "B"], "buses": 1, "runs": 1, "passengers": 3}
        | {"first_minute": 5, "last_minute": 15},
    ]
    assert [run["route"] for each in plan["buses"] for run in each["runs"]] == list("BAAA")
