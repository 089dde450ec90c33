"""When a bus could take a flow's people aboard, at the very best."""

import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.model.flows import INSTANT
from solver.model.problem import Problem


def out_of_reach(problem: Problem) -> Ints:
    """Per flow: how many no bus that is still to be ordered could carry within the time limit."""
    underway = problem.scenario.underway
    first, last = boarding_span(problem)
    first = np.maximum(first, underway.now_minute if underway else 0)
    in_time = appeared_by(problem, np.where(first <= last + INSTANT, last + INSTANT, -1))
    return problem.flows.passengers - in_time


def bound_to_wait(problem: Problem, minutes: float) -> Ints:
    """Per flow: how many have waited longer than this by the time that any bus could take them."""
    return appeared_by(problem, boarding_span(problem)[0] - minutes - 2 * INSTANT)


def boarding_span(problem: Problem) -> tuple[Floats, Floats]:
    """Per flow: the first and last minute at which a bus could board it, and finish in time."""
    fleet, travel, flows = problem.fleet, problem.travel, problem.flows
    out, back = _least_factor(problem, 0), _least_factor(problem, _now(problem))
    reach = (fleet.ready_minute[:, None] + out * travel.approach)[fleet.buses > 0]
    reach, limit = reach.min(axis=0, initial=np.inf), problem.scenario.time_limit_minutes
    if problem.options.strategy != "all_stop":
        ride = back * travel.loaded[flows.origin, flows.destination]
        return reach[flows.origin] + travel.dwell, limit - ride
    first, last = np.full(len(flows), np.inf), np.full(len(flows), -np.inf)
    for lane in problem.lanes:
        hops = travel.loaded[lane[:-1], lane[1:]]
        before = np.append(0, np.cumsum(out * hops + travel.dwell)) + travel.dwell
        after = np.cumsum((back * hops + travel.dwell)[::-1])[::-1] - travel.dwell
        for position, station in enumerate(lane[:-1]):
            served = problem.flow_between[station, lane[position + 1 :]]
            served = served[served >= 0]
            first[served] = np.minimum(first[served], reach[lane[0]] + before[position])
            last[served] = np.maximum(last[served], limit - after[position])
    return first, last


def _now(problem: Problem) -> float:
    return problem.scenario.underway.now_minute if problem.scenario.underway else 0


def _least_factor(problem: Problem, since: float) -> float:
    """Of the slowdowns that a drive from then on may meet."""
    entries, limit = problem.scenario.travel.slowdowns, problem.scenario.time_limit_minutes
    begun = [1.0, *(entry.factor for entry in entries if entry.from_minute <= since + INSTANT)]
    return min([begun[-1], *(e.factor for e in entries if since < e.from_minute <= limit)])


def appeared_by(problem: Problem, minutes: Floats | float) -> Ints:
    """Per flow. `minutes` is one for all, or one for each."""
    crowd, people = problem.flows.crowd, problem.flows.passengers
    come = crowd.minutes <= np.broadcast_to(minutes, people.shape).repeat(people)
    return np.add.reduceat(come, crowd.first[:-1], dtype=np.int64)
