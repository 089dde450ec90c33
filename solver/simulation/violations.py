"""The rules that a plan can break."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from solver.model.flows import INSTANT
from solver.model.modes import allows
from solver.model.problem import Problem
from solver.model.sections import Section
from solver.notices import Notice, listing
from solver.scenario import BusOrders, Orders, Strategy
from solver.simulation.itineraries import itineraries_of
from solver.simulation.simulator import simulate


def find_violations(
    problem: Problem, orders: Orders, pointer: str, strategy: Strategy = "flexible"
) -> list[Notice]:
    """Every rule that the orders break. `pointer` says where the plan stands in the request."""
    found = [*_runs(problem, orders, pointer), *_fleet(problem, orders, pointer)]
    known = problem.station_number
    drivable = {
        i: bus
        for i, bus in enumerate(orders)
        if all(station in known for run in bus.runs for station in run)
    }
    finish = simulate(problem, itineraries_of(problem, tuple(drivable.values()))).times.finish
    for (i, bus), minute in zip(drivable.items(), finish.tolist(), strict=True):
        found += _bus(problem, bus, i, minute, strategy, f"{pointer}/buses/{i}")
    return found


def _runs(problem: Problem, orders: Orders, pointer: str) -> Iterator[Notice]:
    fault_of = cache(lambda run: _run_fault(run, problem.sections))
    for i, bus in enumerate(orders):
        for k, run in enumerate(bus.runs):
            if fault := fault_of(run):
                detail = f"Run {k + 1} of bus {i + 1} {fault[1]}"
                yield Notice(fault[0], detail, f"{pointer}/buses/{i}/runs/{k}")


def _run_fault(run: tuple[str, ...], sections: Sequence[Section]) -> tuple[str, str] | None:
    if len(run) < 2:
        return "short_run", "needs at least two stops."
    holders = [section for section in sections if set(run) <= set(section.stations)]
    if not holders:
        return "outside_section", f"calls at {listing(run)}, which no one section holds."
    for section in holders:
        steps = [b - a for a, b in pairwise(map(section.stations.index, run))]
        if min(steps) > 0 or max(steps) < 0:
            return None
    return "not_one_direction", f"calls at {listing(run)}; a run keeps to one direction."


def _fleet(problem: Problem, orders: Orders, pointer: str) -> Iterator[Notice]:
    sent = Counter(bus.depot for bus in orders)
    for depot in problem.scenario.depots:
        if sent[depot.id] > depot.buses:
            detail = f"Depot {depot.id} sends {sent[depot.id]} buses, but has {depot.buses}."
            yield Notice("depot_fleet", detail, f"{pointer}/buses")
    most = problem.options.max_buses
    if most is not None and len(orders) > most:
        detail = f"The plan has {len(orders)} buses, but max_buses is {most}."
        yield Notice("max_buses", detail, f"{pointer}/buses")


def _bus(
    problem: Problem, bus: BusOrders, i: int, finish: float, strategy: Strategy, pointer: str
) -> Iterator[Notice]:
    name, limit = f"Bus {i + 1}, of depot {bus.depot},", problem.scenario.time_limit_minutes
    ready = problem.scenario.depots[problem.depot_number[bus.depot]].ready_minute
    if not bus.runs:
        yield Notice("no_runs", f"{name} has no runs.", f"{pointer}/runs")
    elif not allows(strategy, bus.runs, problem.sections):
        detail = f"{name} has runs that the strategy {strategy} does not allow; flexible does."
        yield Notice("strategy", detail, f"{pointer}/runs")
    if bus.leave_minute is not None and bus.leave_minute < ready:
        detail = f"{name} leaves at minute {bus.leave_minute:g}, but is ready at {ready:g}."
        yield Notice("before_ready", detail, f"{pointer}/leave_minute")
    if finish > limit + INSTANT:
        detail = f"{name} finishes at minute {finish:.2f}, past the time limit of {limit:g}."
        yield Notice("time_limit", detail, pointer)
