import pytest

from solver.notices import ScenarioError
from tests.solver.cases import closure, corridor, flows_of, line, network, trip, understood, where


def over_b_to_c(*demand):
    return network([line("1", "ABCD"), line("2", "EF")], [closure("1", "BC")], demand)


def windows(*demand):
    return [
        (window["from_minute"], window["until_minute"], window["passengers"])
        for flow in flows_of(over_b_to_c(*demand))
        for window in flow["windows"]
    ]


@pytest.mark.parametrize(("amount", "people"), [(0.5, 1), (1.49, 1), (2.5, 3), (3.5, 4)])
def test_passengers_are_rounded_half_up(amount, people):
    assert windows(trip("BC", amount)) == [(0, 0, people)]


def test_rows_of_one_flow_and_window_are_added_before_rounding():
    # Three different trips, each 0.4 of a person from B to C: 1.2 in all.
    assert windows(trip("AC", 0.4), trip("AD", 0.4), trip("BD", 0.4)) == [(0, 0, 1)]


def test_many_small_rows_that_make_a_half_round_up():
    # Fifteen tenths are 1.5, whatever adding them one by one gives in floating point.
    assert windows(*[trip("BC", 0.1)] * 15) == [(0, 0, 2)]


def test_each_window_is_rounded_by_itself():
    rows = trip("BC", 1.5, 0, 20), trip("BC", 1.5, 0, 10), trip("BC", 0.4, 5, 10)
    assert windows(*rows) == [(0, 10, 2), (0, 20, 2)]


def test_a_window_with_no_end_is_an_instant():
    assert windows(trip("BC", 1, 7), trip("BC", 1, 7, 7)) == [(7, 7, 2)]


def test_a_flow_that_rounds_to_nobody_does_not_exist():
    assert flows_of(over_b_to_c(trip("BC", 0.49))) == []


def test_people_appear_in_the_middles_of_equal_parts_of_their_window():
    # 4 over minutes 10 to 30 come at 12.5, 17.5, 22.5 and 27.5; 2 over 0 to 40 at 10 and 30.
    problem = understood(corridor(trip("AB", 4, 10, 30), trip("AB", 2, 0, 40)))
    assert problem.flows.crowd.minutes.tolist() == [10, 12.5, 17.5, 22.5, 27.5, 30]


def test_the_summary_counts_who_is_carried_and_who_is_ignored():
    carried = trip("AD", 1), trip("DA", 2)
    open_track, going_nowhere, no_route = trip("AB", 10), trip("BB", 20), trip("AE", 40)
    assert understood(over_b_to_c(*carried, open_track, going_nowhere, no_route)).summary == {
        "sections": [{"line": "1", "stations": ["B", "C"]}],
        "flow_count": 2,
        "passengers": 3,
        "ignored_passengers": 70,
    }


def test_the_limit_on_passengers_counts_a_trip_in_each_section():
    closures = [closure("1", "AB"), closure("1", "CD")]
    scenario = network([line("1", "ABCD")], closures, [trip("AD", 2_500_000)])
    assert understood(scenario).passengers == 5_000_000
    with pytest.raises(ScenarioError) as refusal:
        understood(scenario | {"demand": [trip("AD", 2_500_001)]})
    assert where(refusal.value.faults) == [("too_many_passengers", "/demand")]


def test_the_demand_factor_applies_after_adding_up_and_before_rounding():
    # (3 + 2) × 0.5 = 2.5, and (1 + 1) × 0.5 = 1.
    demand = trip("AC", 3), trip("BC", 2), trip("BC", 1, 5), trip("AD", 1, 5), trip("AB", 10)
    scenario = over_b_to_c(*demand) | {"demand_factor": 0.5}
    assert [window["passengers"] for window in flows_of(scenario)[0]["windows"]] == [3, 1]
    assert understood(scenario).summary["ignored_passengers"] == 5


@pytest.mark.parametrize(
    ("reopens", "minutes"),
    [
        (0, []),
        (12.49, []),
        (12.5, [12.5]),
        (20, [12.5, 17.5, 20]),
        (99, [12.5, 17.5, 20, 22.5, 27.5]),
    ],
)
def test_nobody_appears_once_trains_run_again(reopens, minutes):
    scenario = over_b_to_c(trip("BC", 4, 10, 30), trip("BC", 1, 20)) | {"reopens_minute": reopens}
    problem = understood(scenario)
    assert problem.flows.crowd.minutes.tolist() == minutes
    assert (problem.passengers, len(problem.flows)) == (len(minutes), min(len(minutes), 1))
