"""Cases at the edge, under every strategy and algorithm."""

from itertools import product

import pytest

from solver.scenario import ALGORITHMS, STRATEGIES
from tests.solver.audit import assert_valid
from tests.solver.cases import closure, corridor, line, points_of, solved, trip, with_options


@pytest.fixture(params=[*product(STRATEGIES, ALGORITHMS)], ids="-".join)
def front_of(request):
    """Solves the corridor with only A to B closed, where all strategies can do much the same."""
    strategy, algorithm = request.param

    def solve(*demand, **fields):
        scenario = corridor(*demand, **{"closures": [closure("1", "AB")]} | fields)
        scenario = with_options(
            scenario, strategy=strategy, algorithm=algorithm, population=8, generations=3
        )
        front = solved(scenario)
        assert_valid(scenario, front)
        return front

    return solve


def codes(front):
    return [warning.code for warning in front.warnings]


def test_no_passengers_need_no_buses(front_of):
    front = front_of(trip("CD", 50))
    assert points_of(front) == [(0, 0)]
    assert codes(front) == ["no_passengers"]


@pytest.mark.parametrize(
    "fields",
    [{"buses": 0}, {"depots": []}, {"options": {"max_buses": 0}}],
    ids=["empty depot", "no depot", "max_buses 0"],
)
def test_no_buses_is_an_answer(front_of, fields):
    front = front_of(trip("AB", 5), **fields)
    [plan] = front.plans
    assert (plan.buses_used, plan.unserved) == (0, 5)
    assert codes(front) == ["shortfall_fleet"]


def test_no_bus_is_sent_when_nobody_can_be_reached_in_time(front_of):
    front = front_of(trip("AB", 5), time_limit_minutes=14.99)
    assert points_of(front) == [(0, 0)]
    assert codes(front) == ["shortfall_time_limit"]


def test_one_busload_gives_a_front_of_one_plan(front_of):
    front = front_of(trip("AB", 10), time_limit_minutes=15)
    assert (points_of(front), front.compromise) == ([(115, 15)], 0)


def test_one_bus_goes_back_until_everybody_is_carried(front_of):
    [plan] = front_of(trip("AB", 25), buses=1).plans
    assert (plan.buses_used, plan.unserved) == (1, 0)


def test_when_buses_are_free_only_delay_counts(front_of):
    free = {"capacity": 10, "cost_per_hour": 0, "cost_per_dispatch": 0}
    assert points_of(front_of(trip("AB", 30), bus=free)) == [(0, 15)]


def test_when_driving_takes_no_time_one_bus_carries_everybody_at_once(front_of):
    instant = {"minutes": {"A": {"B": 0}, "X": {"A": 0, "B": 0}}}
    assert points_of(front_of(trip("AB", 30), travel=instant)) == [(100, 0)]


def test_a_section_of_the_greatest_length_is_served_end_to_end(front_of):
    ids = [f"S{i}" for i in range(40)]
    front = front_of(
        trip(["S0", "S39"], 5),
        trip(["S39", "S38"], 5),
        stations=[{"id": s, "lat": 50, "lon": i / 500} for i, s in enumerate(ids)],
        lines=[line("1", ids)],
        closures=[closure("1", ["S0", "S39"])],
        depots=[{"id": "X", "buses": 2, "lat": 50, "lon": 0}],
        travel={"km": {}},
    )
    assert front.plans[0].served == 10
