"""The search's incremental timetable must give the simulator's figures, and keep the rules."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.evolution.encoding import find_cycles
from solver.local_search.archive import Archive
from solver.local_search.search import NO_BUSES, Aim, Workbench
from solver.local_search.search_data import build_world
from solver.local_search.solution import from_itineraries, to_itineraries
from solver.plan import Plan
from solver.scenario import orders_from_dict
from solver.simulation.simulator import itineraries_of
from solver.simulation.violations import find_violations
from tests.solver.cases import built, bus
from tests.solver.generated import random_buses, random_scenario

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
    ],
)


def bench_for(scenario):
    """The problem and a workbench for it, which a problem with no passengers never gets."""
    problem = built(scenario)
    assume(problem.passengers)
    return problem, Workbench(build_world(problem, problem.options.strategy), lambda: False, 4)


def assert_agrees(problem, bench, candidate):
    plan = Plan.score(problem, to_itineraries(bench.world, candidate.roster))
    assert (candidate.unserved, candidate.buses) == (plan.unserved, plan.buses_used)
    assert (candidate.cost, candidate.delay_sum) == pytest.approx(
        (plan.outcome.cost, plan.outcome.carried.delay_sum.sum()), rel=1e-7, abs=1e-6
    )
    orders = orders_from_dict(plan.to_dict())
    assert find_violations(problem, orders, "/plan", problem.options.strategy) == []


@settings(max_examples=200)
@given(randoms)
def test_a_loaded_plan_scores_as_the_simulator_says(random):
    scenario = random_scenario(random) | {"time_limit_minutes": 1440}
    problem, bench = bench_for(scenario)
    for _ in range(3):  # one plan must leave nothing behind for the next
        buses = [bus(*runs, depot=d, leave=at) for d, runs, at in random_buses(random, scenario)]
        itineraries = itineraries_of(problem, orders_from_dict({"buses": buses}))

        candidate = bench.score(from_itineraries(problem, itineraries))

        assert candidate.buses == len(buses)
        assert_agrees(problem, bench, candidate)


@every_kind
@given(randoms)
def test_annealed_plans_score_as_the_simulator_says(strategy, boarding, random):
    problem, bench = bench_for(random_scenario(random, strategy=strategy, boarding=boarding))
    aim = Aim(random.uniform(0.01, 0.98), 100_000, random.choice([0.05, 2]), random.getrandbits(60))
    bench.load(NO_BUSES)

    found = bench.improve(aim, Archive(problem.passengers))

    for candidate in [*found, bench.candidate()]:
        assert_agrees(problem, bench, candidate)


@every_kind
@given(randoms)
def test_decoded_genomes_score_as_the_simulator_says(strategy, boarding, random):
    problem, bench = bench_for(random_scenario(random, strategy=strategy, boarding=boarding))
    cycles, _ = find_cycles(problem, bench.world, strategy)
    shape = (5, bench.world.depots["end_slot"][-1], 2)
    genomes = np.random.default_rng(random.getrandbits(32)).integers([len(cycles), 5], size=shape)

    scores, found = bench.decode(cycles, genomes, Archive(problem.passengers))

    last = bench.candidate()
    assert len(scores) == len(genomes)
    assert scores[-1].tolist() == [last.cost, last.delay_sum, last.unserved]
    for candidate in [*found, last]:
        assert_agrees(problem, bench, candidate)
