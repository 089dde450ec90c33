"""The search's incremental timetable must give the simulator's figures, and keep the rules."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.evolution.cycles import find_cycles
from solver.evolution.decoding import decode
from solver.local_search.annealing import anneal, start_cooling
from solver.local_search.archive import Archive
from solver.local_search.moves.menu import EXCHANGE
from solver.local_search.search import NO_BUSES, AnnealingParams, LocalSearch
from solver.plan import Plan
from solver.route_design.choice import all_stop_routes
from solver.scenario import orders_from_dict
from solver.simulation.itineraries import itineraries_of
from solver.simulation.violations import find_violations
from solver.timetable.orders import from_itineraries, to_itineraries
from solver.timetable.search_data import build_search_data
from solver.timetable.solution import unpack
from tests.solver.cases import built, bus, corridor, trip
from tests.solver.generated import random_buses, random_scenario, random_street

randoms = st.randoms(use_true_random=True)
every_kind = pytest.mark.parametrize(
    ("strategy", "boarding"),
    [
        ("single", "first_come"),
        ("single", "even"),
        ("combined", "first_come"),
        ("combined", "even"),
        ("all_stop", "first_come"),
        ("flexible", "first_come"),
        ("routes", "first_come"),
    ],
)


def search_for(scenario):
    """The problem and a local search for it, which a problem with no passengers never gets."""
    problem = built(scenario)
    assume(problem.passengers)
    return problem, LocalSearch(
        build_search_data(problem, problem.options.strategy), lambda: False, 4
    )


def assert_agrees(problem, local, candidate):
    plan = Plan.score(problem, to_itineraries(local.data, candidate.solution))
    assert candidate.shortfall == (plan.unserved, plan.waited_too_long)
    assert candidate.buses == plan.buses_used
    assert (candidate.cost, candidate.delay_sum) == pytest.approx(
        (plan.outcome.cost, plan.outcome.carried.delay_sum.sum()), rel=1e-7, abs=1e-6
    )
    orders = orders_from_dict(plan.to_dict())
    assert find_violations(problem, orders, "/plan", problem.options.strategy) == []


@pytest.mark.slow
@settings(max_examples=200)
@given(randoms)
def test_a_loaded_plan_scores_as_the_simulator_says(random):
    scenario = random_scenario(random) | {"time_limit_minutes": 1440}
    problem, local = search_for(scenario)
    for _ in range(3):  # one plan must leave nothing behind for the next
        buses = [bus(*runs, depot=d, leave=at) for d, runs, at in random_buses(random, scenario)]
        itineraries = itineraries_of(problem, orders_from_dict({"buses": buses}))

        candidate = local.score(from_itineraries(problem, local.data, itineraries))

        assert candidate.buses == len(buses)
        assert_agrees(problem, local, candidate)


@pytest.mark.slow
@pytest.mark.parametrize("generate", [random_scenario, random_street])
@every_kind
@given(randoms)
def test_annealed_plans_score_as_the_simulator_says(generate, strategy, boarding, random):
    options = {"strategy": strategy, "boarding": boarding, "holds": random.random() < 0.5}
    problem, local = search_for(generate(random, **options))
    params = AnnealingParams(
        random.uniform(0.01, 0.98), 100_000, random.choice([0.05, 2]), random.getrandbits(60)
    )
    local.load(NO_BUSES)

    found = local.improve(params, Archive(problem.passengers))

    for candidate in [*found, local.candidate()]:
        assert_agrees(problem, local, candidate)


@pytest.mark.parametrize("strategy", ["single", "combined"])
@settings(max_examples=15)
@given(randoms)
def test_the_screen_is_exact_where_runs_have_two_stops(strategy, random):
    scenario = random_scenario(random, strategy=strategy, boarding="first_come")
    _, local = search_for(scenario)
    table, figures, kept = local.table, ["cost", "delay_sum", "penalty", "unserved"], 0
    local.load(NO_BUSES)
    local.repair()
    start_cooling(local.data, table, local.annealer, AnnealingParams(0.5, 10**9, 1.0, 1))

    for _ in range(200):
        before, one_move = table.score["delay_sum"], table.counts["work"] + 1
        anneal(local.data, table, local.annealer, local.local_archive, one_move)
        if abs(table.score["delay_sum"] - before) > 1e-3:
            estimate, kept = local.annealer.screen.score[figures].tolist(), kept + 1
            assert estimate == pytest.approx(table.score[figures].tolist(), rel=1e-7, abs=1e-6)
    assume(kept)


@pytest.mark.parametrize("strategy", ["flexible", "routes"])
def test_exchanges_move_runs_about_and_lose_none(strategy):
    demand = trip("AB", 60), trip("CA", 40, 0, 30), trip("BD", 25), trip("DC", 30)
    problem = built(corridor(*demand, buses=6, time_limit_minutes=900))
    local = LocalSearch(build_search_data(problem, strategy), lambda: False)
    moves = local.annealer.moves
    local.annealer = local.annealer._replace(moves=moves[moves["family"] == EXCHANGE])
    local.load(NO_BUSES)
    local.repair(4)
    before = list(unpack(local.candidate().solution))

    local.improve(AnnealingParams(0.5, 200_000, 5.0, 1), Archive(problem.passengers))

    after = list(unpack(local.candidate().solution))
    counts = [Counter(run for d in plan for run in d.runs if run > 0) for plan in (before, after)]
    assert counts[0] == counts[1]
    assert sorted(duty.runs for duty in before) != sorted(duty.runs for duty in after)


@pytest.mark.parametrize(("most", "buses", "unserved"), [(0, 3, 0), (2, 2, 10)])
def test_repair_sends_no_more_buses_than_it_may(most, buses, unserved):
    problem = built(corridor(trip("AB", 30), time_limit_minutes=20))  # time for one run each
    local = LocalSearch(build_search_data(problem, "flexible"), lambda: False)
    local.load(NO_BUSES)

    local.repair(most=most)

    assert (local.candidate().buses, local.candidate().unserved) == (buses, unserved)


@given(randoms)
def test_after_a_replay_the_timetable_carries_those_that_the_simulator_does(random):
    problem, local = search_for(random_street(random, holds=True))
    assume(local.data.rules["replayed"])
    local.load(NO_BUSES)

    local.repair(problem.max_buses)

    queues, score = local.table.queues, local.table.score
    assert queues["served"].tolist() == queues["exact_served"].tolist()
    assert (score["unserved"], score["late"]) == local.candidate().shortfall


@pytest.mark.slow
@every_kind
@given(randoms)
def test_decoded_genomes_score_as_the_simulator_says(strategy, boarding, random):
    problem, local = search_for(random_scenario(random, strategy=strategy, boarding=boarding))
    routes = all_stop_routes(local.data)["code"][: problem.max_routes].copy()
    cycles = find_cycles(local.data, routes, 1000)
    shape = (5, local.data.depots["end_slot"][-1], 2)
    genomes = np.random.default_rng(random.getrandbits(32)).integers(
        [len(cycles.runs), 5], size=shape
    )

    scores, found = decode(local, cycles, genomes, Archive(problem.passengers))

    last = local.candidate()
    assert len(scores) == len(genomes)
    assert scores[-1].tolist() == [last.cost, last.delay_sum, last.unserved]
    for candidate in [*found, last]:
        assert_agrees(problem, local, candidate)
