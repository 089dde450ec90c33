"""Says who is left behind or waits too long, and what holds the plan back."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solver.kernels.compiling import Ints
from solver.model.problem import Problem
from solver.model.reach import bound_to_wait, out_of_reach
from solver.notices import Notice, listing
from solver.plan import Plan
from solver.simulation.stops import describe_stops
from solver.simulation.street import ANY_NUMBER
from solver.simulation.underway import buses_taken
from solver.simulation.violations import find_violations, free_routes
from solver.stop import StoppedBy
from solver.what_if import with_endless_berths, with_more_service

Cause = tuple[str, str, str]  # the code, a sentence, and the pointer to the field that binds


def shortfall_warnings(plan: Plan, stopped_by: StoppedBy, too_large: bool) -> Iterator[Notice]:
    """`too_large` says that the search had no room for a larger plan."""
    if plan.unserved:
        note = "" if plan.served else " Nobody is carried, so the delay of 0 means nothing."
        for people, (code, why, pointer) in _causes(plan, stopped_by, too_large):
            if people.any():
                who = _who(plan.problem, people, "is left behind", "are left behind")
                yield Notice(code, f"{who} {why}{note}", pointer)
    if plan.waited_too_long:
        yield _long_waits(plan)
    if (most := plan.problem.options.max_changes) is not None and plan.buses_changed > most:
        detail = (
            f"max_changes is {most}, but {plan.buses_changed} of the buses cannot keep their "
            "standing orders under the time limit, the fleet or the strategy."
        )
        yield Notice("max_changes", detail, "/options/max_changes")


def _causes(plan: Plan, stopped_by: StoppedBy, too_large: bool) -> Iterator[tuple[Ints, Cause]]:
    """Those left behind, per flow, split by what keeps them from being carried."""
    problem, left = plan.problem, plan.left_behind
    limit = problem.scenario.time_limit_minutes
    too_late = np.minimum(left, out_of_reach(problem)) if problem.max_buses else 0 * left
    why = (
        "The time limit binds: however many buses were sent, none could carry them and finish by "
        f"minute {limit:g}."
    )
    yield too_late, ("shortfall_time_limit", why, "/time_limit_minutes")
    if not (left := left - too_late).any():
        return
    half_idle = bool(plan.buses_used) and np.median(plan.outcome.times.finish) < limit / 2
    if too_large:
        why = "The plan is as large as the search can hold. Split the scenario."
        yield left, ("shortfall_size", why, "/demand")
        return
    if stopped_by in ("max_seconds", "cancel") and (half_idle or not _fleet_limit(plan)):
        why = "The search was stopped before it could make full use of the buses."
        yield left, ("shortfall_stopped_early", why, "/options/max_seconds")
        return

    fuller = with_more_service(plan)
    if (people := _gained(plan, fuller, left)).any():
        yield people, _rule_broken(plan, fuller, people)
        left = left - people
    if left.any() and (plan.outcome.street.stops["berths"] != ANY_NUMBER).any():
        roomy = with_more_service(with_endless_berths(fuller))
        if (people := _gained(fuller, roomy, left)).any():
            queueing, pointer = _worst_stop(Plan.of(problem, roomy.orders))
            yield people, ("shortfall_berths", f"The berths bind, most of all {queueing}.", pointer)
            left = left - people
    yield left, _fleet_cause(plan, fuller)


def _gained(before: Plan, after: Plan, left: Ints) -> Ints:
    """Per flow, of those `left`: so many, in all, as the second plan carries more."""
    gains = np.clip(before.left_behind - after.left_behind, 0, left)
    return np.diff(
        np.minimum(np.cumsum(gains), max(before.unserved - after.unserved, 0)), prepend=0
    )


def _rule_broken(plan: Plan, fuller: Plan, people: Ints) -> Cause:
    """Why the search could not find the `fuller` plan, which carries these people too."""
    problem, options = plan.problem, plan.problem.options
    played = fuller.itineraries, fuller.outcome
    broken = {v.code for v in find_violations(problem, fuller.orders, "", options.strategy, played)}
    holds = np.count_nonzero(fuller.itineraries.hold) > np.count_nonzero(plan.itineraries.hold)
    routes = free_routes(problem, plan.orders)
    ends = zip(problem.flows.origin[people > 0], problem.flows.destination[people > 0], strict=True)
    pairs = ({problem.stations[a], problem.stations[b]} for a, b in ends)
    if "max_changes" in broken and plan.buses_changed >= (options.max_changes or 0):
        why = f"max_changes binds: it allows new orders for {options.max_changes} of the buses."
        return "shortfall_max_changes", why, "/options/max_changes"
    if (
        "max_routes" in broken
        and len(routes) >= problem.max_routes
        and ("strategy" not in broken or any(not any(pair <= r for r in routes) for pair in pairs))
    ):
        why = f"max_routes binds: it allows {problem.max_routes}, and more would carry them."
        return "shortfall_max_routes", why, "/options/max_routes"
    if broken & {"strategy", "max_routes"}:
        why = f"The strategy {options.strategy} binds: flexible carries them with the same fleet"
        why += ", if options.holds is true." if holds else "."
        return "shortfall_strategy", why, "/options/strategy"
    if holds and problem.scenario.underway is None and not options.may_hold:
        why = "No bus may be held, and one that waited for them would carry them."
        return "shortfall_strategy", why, "/options/holds"
    why = "The search ended before it had made full use of the buses. Let it search longer."
    return "shortfall_stopped_early", why, "/options/effort"


def _fleet_limit(plan: Plan) -> tuple[str, str] | None:
    """What keeps a plan from having one more bus, if anything does, and the pointer to it."""
    sent, most = plan.buses_used, plan.problem.options.max_buses
    if not _idle_depots(plan):
        none = "every bus is out of service" if plan.problem.max_buses else "no depot has a bus"
        return f"every bus is in use ({sent} in all)" if sent else none, "/depots"
    if most is not None and sent >= most:
        return f"max_buses allows only {most}", "/options/max_buses"
    return None


def _idle_depots(plan: Plan) -> list[str]:
    taken = buses_taken(plan.problem, plan.orders)
    return [depot.id for depot in plan.problem.scenario.depots if taken[depot.id] < depot.buses]


def _fleet_cause(plan: Plan, fuller: Plan) -> Cause:
    if limit := _fleet_limit(plan):
        return "shortfall_fleet", f"The fleet binds: {limit[0]}.", limit[1]
    if limit := _fleet_limit(fuller):
        return (
            "shortfall_fleet",
            f"The fleet binds for these: they are left when {limit[0]}.",
            limit[1],
        )
    why = (
        "The fleet binds near the closure: no use was found for the buses left at "
        f"{listing(_idle_depots(fuller))} within the time limit of "
        f"{plan.problem.scenario.time_limit_minutes:g} minutes."
    )
    return "shortfall_fleet", why, "/depots"


def _worst_stop(plan: Plan) -> tuple[str, str]:
    """Where buses queue longest, and the pointer to its berths."""
    limited = (stop for stop in describe_stops(plan.problem, plan.outcome) if stop["berths"])
    stop = max(limited, key=lambda stop: stop["berth_wait_minutes"])
    stations = plan.problem.scenario.stations
    i = next(i for i, station in enumerate(stations) if station.id == stop["station"])
    here, end = (_label(plan.problem, stop[key]) for key in ("station", "toward"))
    where = f"at {here}, where buses end their runs" if here == end else f"at {here} toward {end}"
    pointer = f"/stations/{i}/berths" if stations[i].berths else "/travel/berths"
    return f"the {stop['berths']} {where}", pointer


def _long_waits(plan: Plan) -> Notice:
    problem, people = plan.problem, plan.outcome.flows["waited_too_long"]
    most, strategy = problem.options.max_wait_minutes or 0, problem.options.strategy
    too_long = f"longer than {most:g} minutes"
    said = [
        _who(problem, people, f"waits {too_long}", f"wait {too_long}"),
        f"The longest wait is {plan.longest_wait_minutes:g}.",
    ]
    if certain := int(np.minimum(people, bound_to_wait(problem, most)).sum()):
        said.append(f"The waiting limit binds: no bus could reach {certain:,} of them in time.")
    limits = [limit[0]] if (limit := _fleet_limit(plan)) else []
    if strategy == "routes" and len(free_routes(problem, plan.orders)) >= problem.max_routes:
        limits.append(f"max_routes allows only {problem.max_routes}")
    if plan.berth_wait_minutes and with_endless_berths(plan).waited_too_long < plan.waited_too_long:
        limits.append(f"buses queue for berths, most of all {_worst_stop(plan)[0]}")
    if certain < plan.waited_too_long:
        found = "; ".join(limits) or f"no better plan was found under the strategy {strategy}"
        said.append(f"{'For the others' if certain else 'What binds'}: {found}.")
    return Notice("waited_too_long", " ".join(said), "/options/max_wait_minutes")


def _who(problem: Problem, people: Ints, one_does: str, many_do: str) -> str:
    at = Counter[str]()
    for flow in np.flatnonzero(people):
        at[problem.stations[problem.flows.origin[flow]]] += int(people[flow])
    places = (f"{n:,} at {_label(problem, station)}" for station, n in at.most_common())
    they = f"passenger {one_does}" if at.total() == 1 else f"passengers {many_do}"
    return f"{at.total():,} {they}: {listing(places, 40)}."


def _label(problem: Problem, station: str) -> str:
    name = next(each.name for each in problem.scenario.stations if each.id == station)
    return f"{station} ({name})" if name else station
