"""Buses do 30 km/h loaded and 60 empty: a kilometre takes 2 minutes, or 1."""

import pytest

from solver.notices import ScenarioError
from tests.solver.cases import (
    built,
    closure,
    corridor,
    line,
    network,
    understood,
    where,
    with_options,
)

DEGREE_KM = 111.19508  # 6371.0088 × π / 180


def minutes(ends, stations="ABC", places=None, **travel):
    """Loaded, and empty."""
    scenario = network([line("1", stations)], [closure("1", s * 2) for s in stations])
    scenario["travel"] |= travel
    for station, (lat, lon) in zip(scenario["stations"], places or (), strict=False):
        station |= {"lat": lat, "lon": lon}
    problem = understood(scenario)
    a, b = (problem.station_number[station] for station in ends)
    return problem.travel.loaded[a, b], problem.travel.empty[a, b]


def test_minutes_hold_at_any_speed():
    assert minutes("AB", minutes={"A": {"B": 7}}) == (7, 7)


def test_kilometres_are_driven_at_the_speed_that_applies():
    assert minutes("AB", km={"A": {"B": 3}}) == (6, 3)


@pytest.mark.parametrize(("table", "loaded"), [("minutes", 1), ("km", 2)])
class TestEitherTable:
    def test_an_entry_serves_both_ways(self, table, loaded):
        assert minutes("BA", **{table: {"A": {"B": 7}}}) == (7 * loaded, 7)

    def test_each_way_keeps_its_own_entry(self, table, loaded):
        assert minutes("BA", **{table: {"A": {"B": 7}, "B": {"A": 9}}}) == (9 * loaded, 9)

    def test_hops_add_up_in_the_direction_of_travel(self, table, loaded):
        entries = {"A": {"B": 1}, "B": {"A": 2, "C": 4}}
        assert minutes("AC", **{table: entries}) == (5 * loaded, 5)  # 1 + 4
        assert minutes("CA", **{table: entries}) == (6 * loaded, 6)  # 4 + 2

    def test_even_a_reverse_entry_comes_before_the_hops(self, table, loaded):
        entries = {"A": {"B": 1}, "B": {"C": 1}, "C": {"A": 9}}
        assert minutes("AC", **{table: entries}) == (9 * loaded, 9)

    def test_zero_is_an_entry(self, table, loaded):
        assert minutes("AB", **{table: {"A": {"B": 0}, "B": {"A": 9}}}) == (0, 0)


def test_hops_in_minutes_come_before_an_entry_in_kilometres():
    assert minutes("AC", minutes={"A": {"B": 1}, "B": {"C": 4}}, km={"A": {"C": 9}}) == (5, 5)


def test_hops_of_the_two_tables_are_not_mixed():
    assert minutes("AC", minutes={"A": {"B": 1}}, km={"A": {"B": 3}, "B": {"C": 4}}) == (14, 7)


def test_on_a_ring_hops_add_up_the_lesser_way_round():
    # A–B–C is 1 + 9, and A–D–C is 2 + 3.
    entries = {"A": {"B": 1, "D": 2}, "C": {"B": 9, "D": 3}}
    assert minutes("AC", "ABCDA", minutes=entries) == (5, 5)


def test_coordinates_give_the_great_circle_with_a_detour():
    km = DEGREE_KM * 1.3
    assert minutes("AB", places=[(10, 5), (11, 5)]) == pytest.approx((2 * km, km))


def test_the_great_circle_crosses_the_date_line():
    # At 60° north a degree of longitude is half as long, and this is a tenth of one.
    _, empty = minutes("AB", places=[(60, 179.95), (60, -179.95)], detour_factor=1)
    assert empty == pytest.approx(DEGREE_KM / 20)


def test_kilometres_come_before_coordinates_and_get_no_detour():
    assert minutes("AB", places=[(10, 5), (11, 5)], km={"A": {"B": 3}}) == (6, 3)


def test_a_bus_comes_from_its_depot_at_the_empty_speed():
    assert understood(corridor()).travel.approach.tolist() == [[5, 5, 5, 5]]


@pytest.mark.parametrize(("a", "b"), [("X", "C"), ("C", "D")])
def test_an_unknown_time_is_refused_and_the_pair_is_named(a, b):
    scenario = corridor()
    del scenario["travel"]["km"][a][b]
    with pytest.raises(ScenarioError, match=f"from {a} to {b}") as refusal:
        built(scenario)
    assert set(where(refusal.value.faults)) == {("unknown_travel_time", "/travel")}


def test_a_depot_with_no_buses_needs_no_travel_times():
    assert built(corridor(depots=[{"id": "Z", "buses": 0}])).max_buses == 0


def test_only_flexible_needs_the_times_between_sections():
    scenario = corridor(closures=[closure("1", "AB"), closure("1", "CD")])
    del scenario["travel"]["km"]["B"]
    assert len(built(with_options(scenario, strategy="combined")).sections) == 2
    with pytest.raises(ScenarioError, match="from B to C"):
        built(scenario)
