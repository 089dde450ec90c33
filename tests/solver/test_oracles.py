"""The solver against the slow, obvious versions, on generated cases."""

import math
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.solver.audit import assert_matches, assert_plays_out
from tests.solver.cases import bus, evaluated, flows_of, sections_of, trip, understood
from tests.solver.generated import (
    random_buses,
    random_network,
    random_orders,
    random_scenario,
    random_street,
)
from tests.solver.oracles.network import best_routes, closed_hops, closed_parts
from tests.solver.oracles.simulator import Simulator

randoms = st.randoms(use_true_random=True)


@settings(max_examples=300)
@given(randoms.map(random_network))
def test_sections_cover_the_hops_that_walking_the_line_finds(scenario):
    sections = understood(scenario).sections
    for line in scenario["lines"]:
        own = [section for section in sections if section.line == line["id"]]
        stations = [station for section in own for station in section.stations]
        assert {hop for section in own for hop in section.hops} == closed_hops(scenario, line)
        assert len(set(stations)) == len(stations)


@pytest.mark.slow
@settings(max_examples=300)
@given(randoms.map(random_network), st.data())
def test_a_trip_takes_the_best_of_all_routes(scenario, data):
    pairs = list(permutations([station["id"] for station in scenario["stations"]], 2))
    # Each trip has a minute of its own, by which its parts can be told from the others.
    demand = [trip(pair, 1, minute) for minute, pair in enumerate(pairs)]
    parts = [set() for _ in pairs]
    for flow in flows_of(scenario | {"demand": data.draw(st.permutations(demand))}):
        for window in flow["windows"]:
            parts[int(window["from_minute"])].add((flow["from"], flow["to"]))

    for pair, found in zip(pairs, parts, strict=True):
        assert found in [closed_parts(route) for route in best_routes(scenario, *pair) or [[]]]


@settings(max_examples=300)
@given(randoms, st.sampled_from(["first_come", "first_come", "even"]))
def test_the_simulator_agrees_with_playing_a_plan_out_by_passenger(random, boarding):
    scenario = random_scenario(random, boarding=boarding)
    buses = random_buses(random, scenario)
    random.shuffle(buses)

    plan = evaluated(scenario, *(bus(*runs, depot=d, leave=leave) for d, runs, leave in buses))

    assert_matches(plan, Simulator(scenario, plan["flows"]).replay(buses))


@settings(max_examples=200)
@given(randoms, st.sampled_from(["first_come", "first_come", "first_come", "even"]))
def test_the_simulator_agrees_with_playing_a_plan_out_on_the_street(random, boarding):
    scenario = random_street(random, boarding=boarding)
    rows = [
        {"from": flow["from"], "to": flow["to"], "passengers": random.choice([1, 5, 99])}
        | {"minute": random.choice([0, 8, 12.5, 30])}
        for flow in flows_of(scenario) * 2
        if random.random() < 0.2
    ]
    scenario["underway"] = {"now_minute": 0, "gave_up": rows}

    plan = evaluated(scenario, *random_orders(random, scenario))

    assert_plays_out(scenario, plan, sections_of(scenario))


@pytest.mark.slow
@settings(max_examples=200)
@given(randoms)
def test_trains_that_return_take_nobody_away_but_those_who_would_come_later(random):
    scenario = random_scenario(random, timed=True) | {"demand_factor": random.choice([1, 0.7, 9])}
    people = understood(scenario).flows.crowd.minutes.tolist()
    reopens = random.choice([0, 5, 13.7, math.pi * 10, *people[:4]])

    cut = understood(scenario | {"reopens_minute": reopens}).flows.crowd.minutes.tolist()

    assert cut == approx([minute for minute in people if minute <= reopens + 1e-6], abs=1e-9)
