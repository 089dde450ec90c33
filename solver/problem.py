"""The problem of a job, checked for all that would keep a search from starting."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.model.problem import Problem, understand
from solver.notices import Notice, ScenarioError
from solver.scenario import Options, Orders, Scenario
from solver.simulation.violations import faulty_runs, find_violations

__all__ = ["Problem", "build_problem", "understand", "with_options"]

MAX_NAMED_PAIRS = 20


def build_problem(scenario: Scenario) -> Problem:
    """The problem of a job. Raises `ScenarioError` with all that keeps a search from starting."""
    return with_options(understand(scenario), scenario.options)


def with_options(problem: Problem, options: Options) -> Problem:
    """The problem under other options: checked again, but not routed again."""
    problem = replace(problem, scenario=replace(problem.scenario, options=options))
    faults = [unknown_time(a, b) for a, b in islice(_unknown_pairs(problem), MAX_NAMED_PAIRS)]
    faults = faults or _standing_faults(problem) or _start_faults(problem)
    faults += boarding_faults(problem)
    if options.boarding == "even" and options.strategy not in ("single", "combined"):
        detail = (
            "Even boarding needs two-stop runs, so the strategy must be single or combined, "
            f"not {options.strategy}."
        )
        faults.append(Notice("even_boarding", detail, "/options/boarding"))
    if faults:
        raise ScenarioError(faults)
    return problem


def _standing_faults(problem: Problem) -> list[Notice]:
    """The standing orders may break any limit, but they must be runs that a bus can drive."""
    orders = tuple(bus.orders for bus in problem.standing.values())
    return [*faulty_runs(problem, orders, "/underway")] or unknown_drives(problem, orders)


def _start_faults(problem: Problem) -> list[Notice]:
    options = problem.options
    starts = {} if options.start_from is None else {"start_from": options.start_from}
    starts |= {f"start_from_plans/{i}": plan for i, plan in enumerate(options.start_from_plans)}
    return [
        fault
        for key, orders in starts.items()
        for fault in find_violations(problem, orders, f"/options/{key}", options.strategy)
    ]


def boarding_faults(problem: Problem) -> list[Notice]:
    if problem.options.boarding != "even" or problem.flows.all_present:
        return []
    detail = "Even boarding needs everybody present at minute 0. Use first_come with this demand."
    return [Notice("even_boarding", detail, "/options/boarding")]


def unknown_time(a: str, b: str) -> Notice:
    detail = (
        f"The travel time from {a} to {b} is unknown. Give the pair in travel.minutes or "
        "travel.km, or give both places a lat and a lon."
    )
    return Notice("unknown_travel_time", detail, "/travel")


def unknown_drives(problem: Problem, orders: Orders) -> list[Notice]:
    """A fault for each drive of the orders whose time nothing gives."""
    travel, number = problem.travel, problem.station_number
    unknown, pairs = np.isinf(travel.loaded + travel.empty), {}
    for bus in orders if unknown.any() or np.isinf(travel.approach).any() else ():
        here, row = bus.depot, np.isinf(travel.approach[problem.depot_number[bus.depot]])
        for there in (station for run in bus.runs for station in run):
            if row[number[there]]:
                pairs[here, there] = True
            here, row = there, unknown[number[there]]
    return [unknown_time(a, b) for a, b in islice(pairs, MAX_NAMED_PAIRS)]


def _unknown_pairs(problem: Problem) -> Iterator[tuple[str, str]]:
    """The pairs that a bus of the job's strategy may drive, and whose time nothing gives."""
    stations, travel = problem.stations, problem.travel
    needed = np.full(travel.empty.shape, problem.options.strategy == "flexible")
    for section in problem.sections:
        needed[np.ix_(problem.numbers(section), problem.numbers(section))] = True
    for a, b in np.argwhere(np.triu(needed & np.isinf(travel.empty + travel.loaded))):
        yield stations[a], stations[b]
    for depot, b in np.argwhere(np.isinf(travel.approach) & (problem.fleet.buses > 0)[:, None]):
        yield problem.scenario.depots[depot].id, stations[b]
