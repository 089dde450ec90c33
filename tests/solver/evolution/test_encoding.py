"""The count encoding, and what decoding writes back into it."""

import numpy as np
import pytest

from solver.evolution.cycles import find_cycles
from solver.evolution.decoding import decode
from solver.evolution.encoding import CountEncoding
from solver.local_search.archive import Archive
from solver.local_search.search import NO_ROUTES, LocalSearch
from solver.timetable.search_data import build_search_data
from tests.solver.cases import built, corridor, points_of, solved, trip, with_options
from tests.support.scenarios import nanchang


@pytest.fixture
def random():
    return np.random.default_rng(1)


def encoded(scenario, strategy="single", most=1000):
    problem = built(scenario)
    data = build_search_data(problem, strategy)
    return data, CountEncoding(data, find_cycles(data, NO_ROUTES, most))


def two_depots(**fields):
    """One cycle of 15 minutes, for 8 busloads. The genes: X's buses, Y's buses, their repeats."""
    depots = [{"id": "X", "buses": 2}, {"id": "Y", "buses": 2, "ready_minute": 40}]
    return encoded(corridor(trip("AB", 80), depots=depots, **fields))


@pytest.mark.parametrize(
    ("genome", "repeats"),
    [
        ([2, 0, 5], [2, 3, 0, 0]),
        # X's bus begins at 5, 20, 35, 50 and 65, and Y's at 45 and 60.
        ([1, 1, 2], [1, 0, 1, 0]),
        ([1, 1, 5], [4, 0, 1, 0]),
        ([1, 1, 6], [4, 0, 2, 0]),
    ],
)
def test_each_further_repeat_goes_to_the_bus_that_is_back_first(genome, repeats):
    _, encoding = two_depots()
    duties = encoding.duties_of(np.array([genome]))
    assert duties[0, :, 1].tolist() == repeats
    assert encoding.genomes_of(duties).tolist() == [genome]


def test_rounding_is_right_on_average_and_keeps_a_cycles_buses(random):
    _, encoding = two_depots()
    genomes = encoding.rounded(np.tile([1.25, 0.75, 6.5], (4000, 1)), random)
    assert genomes.mean(axis=0) == pytest.approx([1.25, 0.75, 6.5], abs=0.03)
    assert set(genomes[:, :2].sum(axis=1)) == {2}


def test_a_bus_has_a_repeat_and_a_repeat_has_a_bus(random):
    _, encoding = two_depots()
    genomes = encoding.rounded(np.array([[2.0, 1, 0], [0, 0, 5]]), random)
    assert genomes.tolist() == [[2, 1, 3], [0, 0, 0]]


def test_a_bus_that_a_depot_lacks_comes_from_the_nearest_that_has_one(random):
    depots = [{"id": "X", "buses": 1}, {"id": "Y", "buses": 1, "ready_minute": 40}]
    scenario = corridor(trip("AB", 10), trip("CD", 10), depots=[*depots, {"id": "Z", "buses": 1}])
    scenario["travel"]["km"]["Z"] = dict.fromkeys("ABCD", 9)
    _, encoding = encoded(scenario)
    genes = encoding.rounded(np.array([[1.0, 0, 0, 1] * 2]), random).reshape(encoding.shape)
    assert genes.sum(axis=0).tolist() == [1, 0, 1, 2]


@pytest.mark.parametrize("strategy", ["single", "combined", "all_stop", "flexible"])
@pytest.mark.parametrize("max_buses", [7, 40])
def test_any_blend_rounds_to_a_genome_that_the_fleet_can_run(random, strategy, max_buses):
    _, encoding = encoded(nanchang(max_buses=max_buses), strategy)
    blends = random.uniform(-0.5, 1.5, (50, len(encoding.upper))) * encoding.upper

    genomes = encoding.rounded(blends, random)

    sent = genomes.reshape(50, *encoding.shape)[:, :, :-1].sum(axis=1)
    assert sent.max() <= 10
    assert sent.sum(axis=1).max() == max_buses
    assert (encoding.genomes_of(encoding.duties_of(genomes)) == genomes).all()
    assert (encoding.rounded(genomes.astype(float), random) == genomes).all()


@pytest.mark.parametrize("genome", [[1, 0, 2], [1, 0, 8], [1, 0, 11]])
def test_a_genome_takes_on_the_repeats_that_its_plan_needs(genome):
    data, encoding = two_depots()
    duties = encoding.duties_of(np.array([genome]))
    decode(LocalSearch(data, lambda: False), encoding.cycles, duties, Archive(80))
    assert duties[0, :, 1].tolist() == [8, 0, 0, 0]


def test_of_too_many_cycles_the_busiest_shuttles_stay():
    _, encoding = encoded(nanchang(), "combined", most=2)
    assert sorted(encoding.cycles.people) == [1564, 1628]


def test_of_two_plans_that_carry_everybody_the_one_with_fewer_long_waits_ranks_first():
    # One bus leaves A at 5, 20 and 35, so 20 wait too long. With a second, 10 do.
    data, encoding = encoded(corridor(trip("AB", 30), options={"max_wait_minutes": 10}))
    duties = encoding.duties_of(np.array([[1, 3], [2, 3], [3, 3]]))

    scores, _ = decode(LocalSearch(data, lambda: False), encoding.cycles, duties, Archive(30))

    assert 1 > scores[0, 2] > scores[1, 2] > scores[2, 2] == 0


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga2_improved"])
def test_one_route_carries_flows_that_no_express_shares(algorithm):
    scenario = corridor(trip("AB", 20), trip("BD", 20), trip("DA", 20))
    options = {"strategy": "routes", "max_routes": 1, "population": 8, "generations": 3}

    front = solved(with_options(scenario, algorithm=algorithm, **options))

    assert len(front.plans) > 1
    assert {(plan.unserved, plan.route_count) for plan in front.plans} == {(0, 1)}


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["nsga2", "nsga2_improved"])
def test_a_population_of_several_batches_gives_one_front_on_any_number_of_threads(algorithm):
    scenario = nanchang(strategy="routes", algorithm=algorithm, generations=3, max_seconds=600)
    scenario["travel"] |= {"berths": 2, "board_seconds": 1}
    assert points_of(solved(scenario, threads=1)) == points_of(solved(scenario, threads=2))
