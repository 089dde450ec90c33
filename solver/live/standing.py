"""A plan's buses as the standing orders of a re-plan: what each has begun, and when it is free."""

from collections.abc import Sequence
from typing import Any

from solver.live.situation import runs_set_off_for
from solver.model.modes import allows_from
from solver.model.problem import Problem
from solver.plan import Plan
from solver.scenario import BusOrders, Json, StandingOrders

Row = dict[str, Any]


def standing_orders(plan: Plan, now: float, reports: Sequence[Json]) -> list[Row]:
    """`underway.buses`. A report has a bus's `id`, and `late_minutes` or `out_of_service`."""
    reported = {report["id"]: report for report in reports}
    signs = {frozenset(route["stations"]): route["id"] for route in plan.to_dict()["routes"]}
    first_run, first_stop = plan.itineraries.first_run, plan.itineraries.first_stop

    def is_broken(bus: BusOrders) -> bool:
        was = plan.problem.standing.get(bus.id, StandingOrders(bus))
        return bool(reported.get(bus.id, {}).get("out_of_service", was.out_of_service))

    # Per bus: its orders, its fixed runs, and the minute from which the plan has it free for more.
    buses = [(bus, 0, now) for bus in _broken_at_depot(plan)]
    for i, (bus, fixed) in enumerate(zip(plan.orders, runs_set_off_for(plan, now), strict=True)):
        if not is_broken(bus):
            fixed = _whole_cycles(plan.problem, bus, fixed)
        last_call = first_stop[first_run[i] + fixed] - 1
        free = plan.outcome.times.depart[last_call] if fixed else bus.leave_minute
        buses.append((bus, fixed, float(free or 0)))

    rows = []
    for bus, fixed, free in buses:
        was, report = (
            plan.problem.standing.get(bus.id, StandingOrders(bus)),
            reported.get(bus.id, {}),
        )
        row = _orders(bus, signs) | {"fixed_runs": fixed}
        if late := report.get("late_minutes"):
            row["free_minute"] = round(max(now, free, was.free_minute) + late, 6)
        elif was.free_minute > now:
            row["free_minute"] = was.free_minute
        if is_broken(bus):
            row["out_of_service"] = True
        rows.append(row)
    return rows


def _whole_cycles(problem: Problem, bus: BusOrders, fixed: int) -> int:
    """A relay that an earlier re-plan gave a bus ends its cycle: half of one fits no strategy."""

    def fits(count: int) -> bool:
        return allows_from(problem.options.strategy, bus.runs, count, problem.sections)

    return fixed + (not fits(fixed) and fits(problem.fixed_runs(bus)))


def _broken_at_depot(plan: Plan) -> list[BusOrders]:
    """They are in no plan, but their depots go on lacking them."""
    sent = {bus.id for bus in plan.orders}
    return [
        bus.orders.first_runs(0)
        for name, bus in plan.problem.standing.items()
        if bus.out_of_service and name not in sent
    ]


def _orders(bus: BusOrders, signs: dict[frozenset[str], str]) -> Row:
    runs = [
        {"route": signs[frozenset(run)]}
        | ({"hold_until_minute": hold} if hold else {})
        | {"stops": [{"station": station} for station in run]}
        for run, hold in zip(bus.runs, bus.hold_minutes, strict=True)
    ]
    leave = {} if bus.leave_minute is None else {"leave_minute": bus.leave_minute}
    return {"id": bus.id, "depot": bus.depot} | leave | {"runs": runs}
