"""What a plan expects at some minute: who waits where, and where each bus is."""

from itertools import pairwise
from typing import Any

import numpy as np

from solver.kernels.compiling import Ints
from solver.model.flows import INSTANT
from solver.model.reach import appeared_by
from solver.plan import Plan
from solver.simulation.rules import drive_end
from solver.simulation.simulator import simulate


def expected_queues(plan: Plan, minute: float) -> Ints:
    """Per flow: those who have appeared by then, and have neither a seat nor given up."""
    problem, outcome, street = plan.problem, plan.outcome, plan.outcome.street
    if (later := street.gave_up["minute"] > minute + INSTANT).any():
        outcome = simulate(
            problem, plan.itineraries, street._replace(gave_up=street.gave_up[~later])
        )
    station = plan.itineraries.station
    queues = appeared_by(problem, minute + INSTANT)
    seated = outcome.calls["boarding"][outcome.boardings[:, 0]] <= minute + INSTANT
    here, there, people = outcome.boardings[seated].T
    np.subtract.at(queues, problem.flow_between[station[here], station[there]], people)
    return queues - outcome.flows["gone"]


def runs_set_off_for(plan: Plan, minute: float) -> list[int]:
    """Per bus. One that stands by for a hold sets off as late as it can."""
    buses, street, calls = plan.itineraries, plan.outcome.street, plan.outcome.calls

    def has_set_off(run: int) -> bool:
        call = buses.first_stop[run]
        free, reach = calls["depart"][call - 1], calls["reach"][call]
        minutes = street.empty[buses.station[call - 1], buses.station[call]]
        on_its_way = free < minute - INSTANT and reach > buses.hold[run]
        return (
            on_its_way or drive_end(street.slowdowns, float(minute), minutes) > reach + 2 * INSTANT
        )

    counts = []
    for bus, (first, end) in enumerate(pairwise(buses.first_run.tolist())):
        count = plan.problem.fixed_runs(plan.orders[bus]) if _is_later(plan, minute) else 0
        count = max(count, int(buses.leave_minute[bus] < minute - INSTANT))
        while 0 < count < end - first and has_set_off(first + count):
            count += 1
        counts.append(min(count, end - first))
    return counts


def _is_later(plan: Plan, minute: float) -> bool:
    """Whether what a re-plan holds fixed has happened by then."""
    underway = plan.problem.scenario.underway
    return underway is not None and minute >= underway.now_minute


def bus_positions(plan: Plan, minute: float) -> list[dict[str, Any]]:
    """Per bus: what it is doing, between which places, and with how many aboard."""
    buses, calls, names = plan.itineraries, plan.outcome.calls, plan.problem.stations
    rows = []
    for bus, fixed in enumerate(runs_set_off_for(plan, minute)):
        starts = buses.first_stop[buses.first_run[bus] : buses.first_run[bus + 1] + 1].tolist()
        first, end = starts[0], starts[-1]
        mine = calls[first:end]
        at = first + int(np.sum(mine["depart"] <= minute + INSTANT)) if fixed else first
        last = names[buses.station[at - 1]] if at > first else plan.orders[bus].depot
        onward = names[buses.station[at]] if at < end else None
        if not fixed or at == end:
            state = "done" if fixed else "at_depot"
        elif calls["reach"][at] <= minute + INSTANT:
            state = "at_stop" if calls["arrive"][at] <= minute + INSTANT else "queueing"
            last = names[buses.station[at]]
        elif at not in starts:
            state = "in_service"
        else:
            state = "to_run" if starts.index(at) < fixed else "standing_by"
        on = mine["on"][mine["boarding"] <= minute + INSTANT].sum()
        off = mine["off"][mine["arrive"] <= minute + INSTANT].sum()
        place = {"state": state, "from": last, "to": onward, "aboard": int(on - off)}
        rows.append({"id": plan.orders[bus].id} | place | {"fixed_runs": fixed})
    return rows
