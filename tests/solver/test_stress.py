import numpy as np
import pytest
from pytest import approx

from solver.model.draws import arrival_curves, draw_crowd
from solver.notices import ScenarioError
from solver.scenario import Scenario, orders_from_dict
from solver.stress import TooMuchWork, draw_people, stress
from tests.solver.cases import bus, corridor, evaluated, trip, understood, where

STREET = corridor(trip("AB", 18, 0, 10), trip("AC", 1), travel={"berths": 1, "board_seconds": 6})
BUSES = [bus("ABC", "AB"), bus("AB")]


def stressed(scenario=STREET, buses=BUSES, **arguments):
    return stress(Scenario.from_dict(scenario), orders_from_dict({"buses": buses}), **arguments)


def curves_of(*demand, reopens=None):
    return arrival_curves(understood(corridor(*demand, reopens_minute=reopens)).flows, reopens)


def test_with_no_spread_every_day_is_the_plan():
    plan, bands = evaluated(STREET, *BUSES), stressed(days=3, demand=0, driving=0)
    assert bands.pop("days") == 3
    assert bands == {name: {"median": plan[name], "p90": plan[name]} for name in bands}
    assert len(bands) == 5


def test_the_seed_fixes_the_answer():
    assert stressed(seed=5) == stressed(seed=5) != stressed(seed=6)


def test_a_drive_is_log_normal_with_its_own_time_as_the_mean():
    # One drive of 10 minutes: its median is 10 exp(−σ²/2), and p90 is exp(1.2816 σ) times that.
    scenario = corridor(travel={"minutes": {"X": {"A": 0}}})
    band = stressed(scenario, [bus("AB")], days=1000, demand=0, driving=0.5)["finish_minute"]
    assert band == approx({"median": 8.825, "p90": 16.75}, rel=0.06)


def test_a_plan_with_no_seat_to_spare_leaves_people_on_a_busy_day():
    full, roomy = (stressed(corridor(trip("AB", 20)), [bus(*["AB"] * n)]) for n in (2, 5))
    assert (full["unserved"]["p90"] > 3, roomy["unserved"]["p90"]) == (True, 0)


def test_a_scenario_with_nobody_and_a_plan_with_no_bus_can_be_played():
    assert stressed(corridor(), [])["cost"] == {"median": 0, "p90": 0}


def test_flows_share_the_days_factor_and_each_has_its_own():
    curves, random = curves_of(trip("AB", 2000), trip("CD", 2000)), np.random.default_rng(1)
    counts = np.array([np.diff(draw_people(curves, 0.2, random).first) for _ in range(2000)])
    assert counts.mean(axis=0) == approx([2000, 2000], rel=0.02)
    assert np.cov(np.log(counts.T)) == approx(np.array([[0.08, 0.04], [0.04, 0.08]]), abs=0.008)


def test_people_are_drawn_in_order_and_evenly_over_windows_that_overlap():
    windows = (
        trip("AC", 400, 0, 40),
        trip("AC", 200, 10, 20),
        trip("AC", 100, 15),
        trip("AC", 300, 50),
    )
    curves = curves_of(trip("AB", 5, 7, 9), *windows, trip("DA", 5, 3))
    assert curves.totals == approx([5, 1000, 5])

    crowd = draw_crowd(curves, np.array([0, 100_000, 2]), np.random.default_rng(1))

    minutes = crowd.minutes[:100_000]
    shares = [np.mean(minutes <= minute) for minute in (10, 14.999, 15, 20, 40, 49.9, 50)]
    assert shares == approx([0.1, 0.25, 0.35, 0.5, 0.7, 0.7, 1], abs=0.005)
    assert (np.diff(minutes) >= 0).all()
    assert crowd.running_sum[:100_000] == approx(np.cumsum(minutes))
    assert crowd.running_sum[-2:].tolist() == [3, 6]


def test_nobody_is_drawn_after_trains_return():
    crowd = draw_crowd(
        curves_of(trip("AB", 1, 0, 60), reopens=30), np.array([999]), np.random.default_rng(1)
    )
    assert 29 < crowd.minutes.max() <= 30


def test_too_much_work_is_refused_with_the_days_that_fit():
    with pytest.raises(TooMuchWork) as refusal:
        stressed(days=1000, max_work=100_000)
    most = refusal.value.most_days
    assert f"at most {most}," in str(refusal.value)
    assert stressed(days=most, max_work=100_000)["days"] == most
    with pytest.raises(TooMuchWork):
        stressed(days=most + 1, max_work=100_000)


@pytest.mark.parametrize(
    ("name", "value"),
    [("days", 0), ("days", 1001), ("seed", -1), ("demand", 15), ("driving", float("nan"))],
)
def test_a_parameter_out_of_range_is_named(name, value):
    with pytest.raises(ScenarioError) as refusal:
        stressed(**{name: value})
    assert where(refusal.value.faults) == [("out_of_range", f"/{name}")]
