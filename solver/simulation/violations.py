"""The rules that a plan can break. What a re-plan's buses have already set off for breaks none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from solver.kernels.compiling import Ints
from solver.model.fleet import leave_on_grid
from solver.model.flows import INSTANT
from solver.model.modes import allows_from
from solver.model.problem import Problem
from solver.model.sections import Section
from solver.notices import Notice, listing
from solver.scenario import BusOrders, Orders, Strategy
from solver.simulation.itineraries import Itineraries, earliest_leave, itineraries_of
from solver.simulation.simulator import Outcome, simulate
from solver.simulation.underway import buses_changed, buses_taken, soonest_start

ROUNDING = 0.011  # minutes: holds are given in hundredths

Fault = tuple[str, str, str]  # of one bus: the code, what it does, and the pointer within it


def find_violations(
    problem: Problem,
    orders: Orders,
    pointer: str,
    strategy: Strategy = "flexible",
    played: tuple[Itineraries, Outcome] | None = None,
) -> list[Notice]:
    """Every rule that the orders break. `pointer` says where the plan stands in the request.

    Pass what the orders gave, as `played`, if they have been simulated already.
    """
    found = [
        *faulty_runs(problem, orders, pointer),
        *_fleet(problem, orders, pointer),
        *_routes(problem, orders, strategy, pointer),
        *_standing(problem, orders, pointer),
    ]
    known = problem.station_number
    drivable = {
        i: bus
        for i, bus in enumerate(orders)
        if played or all(station in known for run in bus.runs for station in run)
    }
    itineraries = played[0] if played else itineraries_of(problem, tuple(drivable.values()))
    outcome = played[1] if played else simulate(problem, itineraries)
    for n, (i, bus) in enumerate(drivable.items()):
        name = (
            f"Bus {bus.id}" if bus.id in problem.standing else f"Bus {i + 1}, of depot {bus.depot},"
        )
        for code, fault, part in (
            *_bus(problem, bus, itineraries.standing[n], outcome.times.finish[n], strategy),
            *_past(problem, bus, itineraries.first_stop[itineraries.first_run[n] :], outcome),
        ):
            found.append(Notice(code, f"{name} {fault}", f"{pointer}/buses/{i}{part}"))
    return found


def faulty_runs(problem: Problem, orders: Orders, pointer: str) -> Iterator[Notice]:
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
    on_road = tuple(bus for bus in orders if problem.fixed_runs(bus))
    taken, gone = buses_taken(problem, orders), buses_taken(problem, on_road)
    sent = Counter(bus.depot for bus in orders)
    for depot in problem.scenario.depots:
        if taken[depot.id] > max(depot.buses, gone[depot.id]):
            detail = f"Depot {depot.id} sends {sent[depot.id]} buses, but has {depot.buses}"
            broken = taken[depot.id] - sent[depot.id]
            detail += f", less {broken} out of service." if broken else "."
            yield Notice("depot_fleet", detail, f"{pointer}/buses")
    most = problem.options.max_buses
    if most is not None and len(orders) > max(most, len(on_road)):
        detail = f"The plan has {len(orders)} buses, but max_buses is {most}."
        yield Notice("max_buses", detail, f"{pointer}/buses")


def free_routes(problem: Problem, orders: Orders) -> set[frozenset[str]]:
    """The routes that count against `max_routes`."""
    return {frozenset(run) for bus in orders for run in set(bus.runs[problem.fixed_runs(bus) :])}


def _routes(problem: Problem, orders: Orders, strategy: Strategy, pointer: str) -> Iterator[Notice]:
    if strategy == "routes" and (count := len(free_routes(problem, orders))) > problem.max_routes:
        detail = f"The plan has {count} routes, but max_routes is {problem.max_routes}."
        yield Notice("max_routes", detail, f"{pointer}/buses")


def _standing(problem: Problem, orders: Orders, pointer: str) -> Iterator[Notice]:
    if problem.scenario.underway is None:
        return
    named = set()
    for i, bus in enumerate(orders):
        if bus.id and bus.id in named:
            detail = f"Two buses have the id {bus.id}."
            yield Notice("repeated_bus", detail, f"{pointer}/buses/{i}/id")
        named.add(bus.id)
    for name, standing in problem.standing.items():
        if standing.fixed_runs and name not in named:
            detail = f"Bus {name} is on the road, but not in the plan."
            yield Notice("missing_bus", detail, f"{pointer}/buses")
    most = problem.options.max_changes
    if most is not None and (changed := buses_changed(problem, orders)) > most:
        detail = f"The plan changes the runs of {changed} buses, but max_changes is {most}."
        yield Notice("max_changes", detail, f"{pointer}/buses")


def _bus(
    problem: Problem, bus: BusOrders, standing: int, finish: float, strategy: Strategy
) -> Iterator[Fault]:
    fixed, limit = problem.fixed_runs(bus), problem.scenario.time_limit_minutes
    ready = earliest_leave(problem, problem.depot_number[bus.depot], standing)
    if not bus.runs:
        yield "no_runs", "has no runs.", "/runs"
    elif not allows_from(strategy, bus.runs, fixed, problem.sections):
        fault = f"has runs that the strategy {strategy} does not allow; flexible does."
        yield "strategy", fault, "/runs"
    if not fixed and bus.leave_minute is not None and bus.leave_minute < ready - INSTANT:
        fault = f"leaves at minute {bus.leave_minute:g}, but is ready at {ready:g}."
        yield "before_ready", fault, "/leave_minute"
    if finish > limit + INSTANT and not 0 < len(bus.runs) <= fixed:
        yield (
            "time_limit",
            f"finishes at minute {finish:.2f}, past the time limit of {limit:g}.",
            "",
        )


def _past(problem: Problem, bus: BusOrders, first_stop: Ints, outcome: Outcome) -> Iterator[Fault]:
    """Where a bus's orders rewrite its past, or cannot reach it in time."""
    if not (standing := problem.standing.get(bus.id)):
        return
    fixed = standing.fixed_runs

    def past(orders: BusOrders) -> tuple[object, ...]:
        ready = problem.fleet.ready_minute[problem.depot_number[orders.depot]]
        leave = ready if orders.leave_minute is None else leave_on_grid(orders.leave_minute)
        return orders.depot, fixed and leave, orders.runs[:fixed], orders.hold_minutes[:fixed]

    if past(bus) != past(standing.orders):
        yield (
            "rewrites_past",
            "changes its depot, its leaving or a run that it has set off for.",
            "",
        )
    elif len(bus.runs) > fixed and standing.out_of_service:
        yield "out_of_service", "is out of service, but has a further run.", f"/runs/{fixed}"
    elif len(bus.runs) > fixed > 0 and bus.runs[fixed - 1] and bus.runs[fixed]:
        station = bus.runs[fixed][0]
        soonest = soonest_start(problem, outcome.street, standing, station)
        if outcome.times.arrive[first_stop[fixed]] < soonest - ROUNDING:
            fault = f"cannot be at {station} before minute {soonest:.2f}. Hold it until then."
            yield "too_soon", fault, f"/runs/{fixed}"
