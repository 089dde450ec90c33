"""Says who is left behind, and what holds the plan back."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.model.flows import INSTANT
from solver.model.problem import Problem
from solver.notices import Notice, listing
from solver.plan import Plan
from solver.stop import StoppedBy


def shortfall_warnings(plan: Plan, stopped_by: StoppedBy, too_large: bool) -> Iterator[Notice]:
    """`too_large` says that the search had no room for a larger plan."""
    if not plan.unserved:
        return
    problem = plan.problem
    left = problem.flows.passengers - plan.outcome.carried.served
    spare = problem.fleet.buses - np.bincount(
        plan.itineraries.depot, minlength=len(problem.fleet.buses)
    )
    too_late = np.minimum(left, _out_of_reach(problem)) if problem.max_buses else 0 * left
    limit = problem.scenario.time_limit_minutes
    if too_late.any():
        detail = (
            f"{_who(problem, too_late)} The time limit binds: however many buses were sent, none "
            f"could carry them and finish by minute {limit:g}."
        )
        yield Notice("shortfall_time_limit", detail, "/time_limit_minutes")
    if not (left > too_late).any():
        return
    who, sent = _who(problem, left - too_late), plan.buses_used
    capped = sent == problem.options.max_buses
    half_idle = bool(sent) and np.median(plan.outcome.times.finish) < limit / 2
    if too_large:
        detail = f"{who} The plan is as large as the search can hold. Split the scenario."
        yield Notice("shortfall_size", detail, "/demand")
    elif stopped_by in ("max_seconds", "cancel") and (half_idle or (spare.any() and not capped)):
        detail = f"{who} The search was stopped before it could make full use of the buses."
        yield Notice("shortfall_stopped_early", detail, "/options/max_seconds")
    elif spare.any() and capped:
        detail = f"{who} The fleet binds: max_buses allows only {sent}."
        yield Notice("shortfall_fleet", detail, "/options/max_buses")
    elif spare.any():
        idle = listing(problem.scenario.depots[depot].id for depot in np.flatnonzero(spare))
        detail = (
            f"{who} The fleet binds near the closure: no use was found for the buses left at "
            f"{idle} within the time limit of {limit:g} minutes."
        )
        yield Notice("shortfall_fleet", detail, "/depots")
    else:
        reason = f"every bus is in use ({sent} in all)" if sent else "no depot has a bus"
        yield Notice("shortfall_fleet", f"{who} The fleet binds: {reason}.", "/depots")


def _who(problem: Problem, people: Ints) -> str:
    names = {station.id: station.name for station in problem.scenario.stations}
    at = Counter[str]()
    for flow in np.flatnonzero(people):
        at[problem.stations[problem.flows.origin[flow]]] += int(people[flow])
    places = (f"{n:,} at {s}" + (f" ({names[s]})" if names[s] else "") for s, n in at.most_common())
    verb = "passenger is" if at.total() == 1 else "passengers are"
    return f"{at.total():,} {verb} left behind: {listing(places, 40)}."


def _out_of_reach(problem: Problem) -> Ints:
    """Per flow: how many no bus could carry within the time limit."""
    first, last = _departure_span(problem)
    crowd, people = problem.flows.crowd, problem.flows.passengers.copy()
    for flow in np.flatnonzero(first <= last + INSTANT):
        minutes = crowd.minutes[crowd.first[flow] : crowd.first[flow + 1]]
        people[flow] -= np.searchsorted(minutes, last[flow] + INSTANT, side="right")
    return people


def _departure_span(problem: Problem) -> tuple[Floats, Floats]:
    """Per flow: the first and last minute at which a bus could depart with it."""
    fleet, travel, flows = problem.fleet, problem.travel, problem.flows
    reach = (fleet.ready_minute[:, None] + travel.approach)[fleet.buses > 0].min(axis=0)
    limit = problem.scenario.time_limit_minutes
    if problem.options.strategy != "all_stop":
        ride = travel.loaded[flows.origin, flows.destination]
        return reach[flows.origin] + travel.dwell, limit - ride
    first, last = np.full(len(flows), np.inf), np.full(len(flows), -np.inf)
    for lane in problem.lanes:
        arrive = np.append(0, np.cumsum(travel.loaded[lane[:-1], lane[1:]] + travel.dwell))
        for position, station in enumerate(lane[:-1]):
            served = problem.flow_between[station, lane[position + 1 :]]
            served, depart = served[served >= 0], arrive[position] + travel.dwell
            first[served] = np.minimum(first[served], reach[lane[0]] + depart)
            last[served] = np.maximum(last[served], limit - arrive[-1] + depart)
    return first, last
