import pytest

from tests.solver.cases import built, corridor, line, trip, where


def warnings(scenario):
    return where(built(scenario).warnings)


def on_the_map(depot):
    scenario = corridor(trip("AD", 1), depots=[{"id": "X", "buses": 1} | depot])
    for i, station in enumerate(scenario["stations"]):
        station |= {"lat": 28.68, "lon": 115.88 + i / 100}
    return scenario


def test_a_plausible_scenario_has_no_warnings():
    assert warnings(on_the_map({"lat": 28.7, "lon": 115.9})) == []


def test_trips_with_no_route_are_counted_and_named():
    scenario = corridor(trip("AB", 1), trip("AE", 30), trip("FB", 12))
    scenario["stations"] += [{"id": "E"}, {"id": "F"}]
    scenario["lines"].append(line("2", "EF"))
    [warning] = built(scenario).warnings
    assert (warning.code, warning.pointer) == ("no_route", "/demand/1")
    assert "42 passengers" in warning.detail
    assert "A to E, F to B" in warning.detail


def test_a_closure_that_strands_nobody_is_pointed_out():
    assert warnings(corridor(trip("AA", 5))) == [("no_passengers", "/demand")]


def test_people_who_appear_after_the_time_limit_are_pointed_out():
    scenario = corridor(trip("AB", 5, 0, 200))
    assert warnings(scenario) == [("demand_after_time_limit", "/time_limit_minutes")]


def test_a_place_far_from_the_network_is_pointed_out():
    scenario = on_the_map({"lat": -28.7, "lon": 115.9})
    assert warnings(scenario) == [("far_coordinates", "/depots/0")]


def test_swapped_coordinates_are_recognised():
    scenario = corridor(trip("AD", 1))
    for station in scenario["stations"]:
        station |= {"lat": 12.97, "lon": 77.59}
    scenario["stations"][2] |= {"lat": 77.59, "lon": 12.97}
    assert warnings(scenario) == [("swapped_coordinates", "/stations/2")]


@pytest.mark.parametrize(("minutes", "expected"), [(120, []), (121, [("far_depot", "/depots/0")])])
def test_a_depot_over_two_hours_away_is_pointed_out(minutes, expected):
    travel = {"minutes": {"X": dict.fromkeys("ABCD", minutes)}}
    assert warnings(corridor(trip("AD", 1), travel=travel)) == expected


def test_a_depot_that_is_ready_too_late_is_pointed_out():
    # Ready at 176 and 5 minutes away, against a limit of 180.
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 1, "ready_minute": 176}]
    assert warnings(corridor(trip("AD", 1), depots=depots)) == [("late_depot", "/depots/1")]


def test_a_hop_of_over_an_hour_is_pointed_out():
    [warning] = built(corridor(trip("AD", 1), travel={"minutes": {"B": {"C": 61}}})).warnings
    assert warning.code == "long_hop"
    assert "from B to the next station, C" in warning.detail


def test_trains_that_return_in_time_end_the_demand_in_time():
    assert warnings(corridor(trip("AB", 1, 0, 200), reopens_minute=100)) == []


def test_shared_track_that_stays_open_on_another_line_is_pointed_out():
    scenario = corridor(trip("AB", 1))
    scenario["lines"].append(line("2", "CD"))
    assert warnings(scenario) == [("shared_track", "/closures/0")]
    scenario["closures"][0]["all_lines"] = True
    assert warnings(scenario) == []


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"travel": {"board_seconds": 30}}, "slow_doors", "/travel/board_seconds"),
        (
            {"travel": {"slowdowns": [{"from_minute": 480, "factor": 2}]}},
            "late_slowdown",
            "/travel/slowdowns",
        ),
        ({"options": {"max_routes": 2}}, "unused_option", "/options/max_routes"),
        ({"options": {"max_changes": 2}}, "unused_option", "/options/max_changes"),
    ],
)
def test_a_field_that_is_probably_misunderstood_is_pointed_out(fields, code, pointer):
    assert warnings(corridor(trip("AB", 1), **fields)) == [(code, pointer)]
