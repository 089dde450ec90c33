"""The solver against the slow, obvious versions, on generated cases."""

from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver.audit import assert_matches
from tests.solver.cases import bus, evaluated, flows_of, trip, understood
from tests.solver.generated import random_buses, random_network, random_scenario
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
