"""Runs and stops that serve nobody, on the corridor."""

from solver.local_search.search import LocalSearch
from solver.plan import Plan
from solver.scenario import orders_from_dict
from solver.simulation.itineraries import itineraries_of
from solver.timetable.orders import from_itineraries, to_itineraries
from solver.timetable.search_data import build_search_data
from tests.solver.audit import buses_of
from tests.solver.cases import built, bus, corridor, trip


def pruned(scenario, *buses):
    """Each bus as its runs and its leave minute."""
    problem = built(scenario)
    data = build_search_data(problem, problem.options.strategy)
    solution = from_itineraries(
        problem, data, itineraries_of(problem, orders_from_dict({"buses": buses}))
    )
    solution = LocalSearch(data, lambda: False, least_runs=4).prune(solution, lambda: False)
    plan = Plan.score(problem, to_itineraries(data, solution)).to_dict()
    return [(" ".join(map("".join, runs)), leave) for _, runs, leave in buses_of(plan)]


def test_a_bus_that_carries_nobody_stays_home():
    assert pruned(corridor(trip("AB", 5)), bus("AB"), bus("CD")) == [("AB", 0)]


def test_idle_runs_and_stops_go():
    assert pruned(corridor(trip("BD", 5)), bus("CA", "ABCD", "DA")) == [("BD", 0)]


def test_two_idle_runs_go_together_where_either_alone_would_leave_a_slower_drive():
    scenario = corridor(trip("AB", 5), trip("BC", 5), travel={"empty_kmh": 15})
    assert pruned(scenario, bus("AB", "BA", "AB", "BC")) == [("AB BC", 0)]


def test_leaving_later_replaces_an_idle_first_run():
    # The idle run brought the bus to B at minute 15, just as its passengers appear.
    assert pruned(corridor(trip("BC", 5, 15)), bus("AB", "BC")) == [("BC", 10)]


def test_an_idle_run_stays_if_without_it_the_bus_would_come_too_early():
    # The bus is back at A at minute 25. Driving there empty, it would have gone at 20.
    scenario = corridor(trip("AB", 5), trip("AC", 5, 25))
    assert pruned(scenario, bus("AB", "BA", "AC")) == [("AB BA AC", 0)]


def test_a_relay_with_an_idle_leg_becomes_a_shuttle():
    scenario = corridor(trip("AB", 20), options={"strategy": "combined"})
    assert pruned(scenario, bus("AB", "BA", "AB", "BA")) == [("AB AB", 0)]


def test_all_stop_keeps_its_idle_stops_and_its_way_back():
    scenario = corridor(trip("AB", 20), options={"strategy": "all_stop"})
    assert pruned(scenario, bus("ABCD", "DCBA", "ABCD", "DCBA")) == [("ABCD DCBA ABCD", 0)]
