"""Scores a plan that someone else made."""

from collections.abc import Iterator

from solver.notices import Notice, ScenarioError
from solver.plan import Plan
from solver.problem import Problem, boarding_faults, understand, unknown_drives
from solver.scenario import Orders, Scenario
from solver.simulation.violations import find_violations

# A plan may break any rule and still be scored, but these keep the work bounded.
MAX_RUN_STOPS = 100
MAX_PLAN_STATIONS = 1_000


def evaluate(scenario: Scenario, orders: Orders) -> tuple[Plan, list[Notice]]:
    """The plan with its times and loads, and the rules that it breaks. No strategy is enforced."""
    plan = Plan.of(problem_to_play(scenario, orders), orders)
    played = plan.itineraries, plan.outcome
    return plan, find_violations(plan.problem, orders, "/plan", played=played)


def problem_to_play(scenario: Scenario, orders: Orders) -> Problem:
    """The problem with every station of the orders. Refuses orders that cannot be played out."""
    stations = dict.fromkeys(station for bus in orders for run in bus.runs for station in run)
    if len(stations) > MAX_PLAN_STATIONS:
        detail = f"A plan can call at {MAX_PLAN_STATIONS:,} stations, not {len(stations):,}."
        raise ScenarioError([Notice("too_many_stations", detail, "/plan/buses")])
    problem = understand(scenario, stations)
    faults = [
        *unknown_drives(problem, orders),
        *boarding_faults(problem),
        *_long_runs(scenario, orders),
    ]
    if faults:
        raise ScenarioError(faults)
    return problem


def _long_runs(scenario: Scenario, orders: Orders) -> Iterator[Notice]:
    for i, bus in enumerate(orders):
        for k, run in enumerate(bus.runs):
            pointer = f"/plan/buses/{i}/runs/{k}"
            if scenario.options.boarding == "even" and len(run) > 2:
                detail = f"Even boarding needs two-stop runs; this has {len(run)}. Use first_come."
                yield Notice("even_boarding", detail, pointer)
            elif len(run) > MAX_RUN_STOPS:
                detail = f"A run can have {MAX_RUN_STOPS} stops, not {len(run):,}."
                yield Notice("too_many_stops", detail, pointer)
