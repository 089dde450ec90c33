"""The fluid model's proposals, and the plans that are made from them."""

from random import Random

import pytest

from solver.local_search.annealing import ANY_FLEET
from solver.local_search.search import LocalSearch
from solver.route_design.choice import Brief, design
from solver.route_design.first_plan import first_plan
from solver.timetable.search_data import build_search_data
from solver.timetable.solution import unpack
from tests.solver.cases import built, corridor, solved, trip, with_options
from tests.solver.generated import random_street


def search_for(scenario):
    return LocalSearch(build_search_data(built(scenario), "routes"), lambda: False)


def stops_of(found):
    return sorted("".join(s for i, s in enumerate("ABCD") if code >> i & 1) for code in found.codes)


@pytest.mark.parametrize("number", range(20))
def test_a_design_keeps_to_its_fleet_and_its_number_of_routes(number):
    random = Random(number)
    scenario = random_street(random, strategy="routes", max_routes=random.randint(1, 4))
    scenario["demand"] *= 3
    if not built(scenario).passengers:
        scenario = corridor(trip("AC", 30))
    local = search_for(scenario)
    buses = random.randint(1, local.data.rules["max_buses"])

    found = design(local, Brief(0.5, buses, 300, number))
    varied = design(local, Brief(0.5, buses, 50, number, found, edits=2))

    for each in (found, varied):
        assert each.buses == len(list(unpack(first_plan(local.data, each)))) == buses
        assert len(each.codes) <= local.data.rules["max_routes"]


def test_a_crowd_gets_a_short_turn_and_a_trickle_still_has_a_route():
    scenario = corridor(trip("AB", 200), trip("AD", 1), trip("CD", 1), buses=6)

    found = design(search_for(with_options(scenario, max_routes=2)), Brief(0.5, ANY_FLEET, 2000, 1))

    assert stops_of(found) in (["AB", "ACD"], ["AB", "ABCD"])


def test_a_trunk_keeps_most_buses_although_a_short_turn_would_do_better():
    scenario = corridor(trip("AB", 200), trip("AD", 1), trip("CD", 1), buses=6)
    local = search_for(with_options(scenario, max_routes=2))

    free, trunk = (design(local, Brief(0.5, 6, 2000, 1, trunk=wish)) for wish in (False, True))

    assert free.energy < trunk.energy
    assert dict(trunk.routes[["code", "buses"]].tolist())[0b1111] == 4


def test_a_barred_route_gives_way_to_another_main_route():
    scenario = corridor(trip("AD", 100), buses=6, travel={"dwell_minutes": 0.5})
    local = search_for(with_options(scenario, max_routes=2))

    free = design(local, Brief(0.5, 6, 2000, 1))
    other = design(local, Brief(0.5, 6, 2000, 1, barred=(free.main_route,)))

    assert free.main_route == 0b1001 != other.main_route


def test_a_design_that_is_taken_up_again_keeps_the_buses_of_each_route():
    scenario = corridor(trip("AB", 900), trip("CD", 1), trip("AD", 1), buses=12)
    local = search_for(with_options(scenario, max_routes=3))
    found = design(local, Brief(0.5, 12, 2000, 1))

    again = design(local, Brief(0.5, 12, 1, 1, found, edits=0))

    assert found.routes["buses"].min() == 1
    assert again.routes[["code", "buses"]].tolist() == found.routes[["code", "buses"]].tolist()


def test_no_route_keeps_a_stop_that_nobody_uses():
    scenario = corridor(trip("AC", 10), travel={"dwell_minutes": 0.5})

    for plan in solved(with_options(scenario, strategy="routes")).plans:
        assert [route["stations"] for route in plan.to_dict()["routes"]] == [["A", "C"]]
