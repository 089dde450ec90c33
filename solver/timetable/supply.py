"""Where a search can get buses from, and what a re-plan leaves for it to decide.

To the search, each bus of the standing orders is a depot with one bus. For one on the road, that
depot is the end of its fixed runs. Whoever has boarded or given up by now is out of the crowd.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, record
from solver.model.fleet import leave_on_grid
from solver.model.flows import INSTANT, Crowd
from solver.model.modes import allows
from solver.model.problem import Problem
from solver.scenario import BusOrders, StandingOrders
from solver.simulation.itineraries import NEW_BUS, Itineraries, earliest_leave, itineraries_of
from solver.simulation.simulator import Outcome, simulate
from solver.simulation.street import Street
from solver.simulation.underway import carry_on
from solver.timetable.runs import encode_run

# A slot is one bus that a depot could send. A bus `on_road` has been paid for up to `ready`, and
# can hear of new orders at `free`. `home` is the scenario's depot. One that is `cut_short` cannot
# carry on with all its runs.
DEPOT = record(
    "f8 ready latest free dispatch per_minute leave",
    "i8 seats first_slot end_slot home standing first_order end_order",
    "? on_road cut_short mid_relay",
)
ORDER = record("i8 code", "f8 hold")
# What is left of a fixed run that still takes people on. Calls count from its bus's first.
PINNED = record("i8 depot code call first_aboard")
FUTURE = -1


class Past(NamedTuple):
    fixed: Itineraries  # a bus for each of the standing orders, with its fixed runs
    boarded: Ints  # per call of those: how many got on, or FUTURE
    orders: Records  # the runs that the standing orders have beyond
    pinned: Records
    aboard: Ints  # per departure of the pinned runs: people who got on before now
    gone: Ints  # per flow: people who are out of the crowd


class Supply(NamedTuple):
    depots: Records
    approach: Floats  # [depot, station]
    past: Past
    crowd: Crowd
    most_sent: int  # of the buses that are not on the road


def find_supply(problem: Problem, street: Street) -> Supply:
    underway = problem.scenario.underway
    standing = underway.buses if underway else ()
    fixed = itineraries_of(problem, tuple(map(_fixed_part, standing)))
    carrying_on = itineraries_of(problem, carry_on(problem) if standing else ())
    outcome = simulate(problem, carrying_on, street)
    calls = _calls_of(fixed, carrying_on)

    on_road = np.diff(fixed.first_run) > 0
    most = problem.options.max_buses
    most_sent = int(problem.fleet.buses.sum()) if most is None else max(most - on_road.sum(), 0)
    depots = _depots(problem, street, fixed, carrying_on.standing, most_sent)
    approach = problem.travel.approach[depots["home"]]
    for bus in np.flatnonzero(on_road).tolist():
        last = fixed.first_stop[fixed.first_run[bus + 1]] - 1
        approach[bus] = problem.travel.empty[fixed.station[last]]
        ready = leave_on_grid(max(depots["free"][bus], outcome.calls["depart"][calls[last]]))
        depots["ready"][bus], depots["dispatch"][bus] = ready, 0
        depots["latest"][bus] = math.inf if problem.options.may_hold else ready
    orders = _standing_runs(problem, carrying_on, standing, depots)

    now = underway.now_minute + INSTANT if underway else 0
    done = outcome.calls["boarding"] <= now
    is_fixed = np.isin(np.arange(len(done)), calls)
    before = outcome.boardings[(done & is_fixed)[outcome.boardings[:, 0]]]
    flows = street.flow_between[*carrying_on.station[before[:, :2]].T]
    gone = outcome.flows["gone"] + np.bincount(flows, before[:, 2], len(problem.flows)).astype(int)
    past = Past(
        fixed,
        np.where(done[calls], outcome.calls["on"][calls], FUTURE).astype(np.int64),
        orders,
        *_pinned(problem, fixed, calls, outcome, now),
        gone,
    )
    return Supply(depots, approach, past, _without(street.crowd, gone), int(most_sent))


def _fixed_part(bus: StandingOrders) -> BusOrders:
    orders, count = bus.orders, bus.fixed_runs
    leave = orders.leave_minute
    return BusOrders(orders.depot, orders.runs[:count], leave, orders.holds[:count], orders.id)


def _calls_of(fixed: Itineraries, whole: Itineraries) -> Ints:
    """For each call of the fixed runs, its place among the calls of the whole orders."""
    first, starts = fixed.first_stop[fixed.first_run], np.zeros(len(fixed.depot), np.int64)
    starts[whole.standing] = whole.first_stop[whole.first_run[:-1]]
    return np.arange(first[-1]) + np.repeat(starts - first[:-1], np.diff(first))


def _depots(
    problem: Problem, street: Street, fixed: Itineraries, carrying_on: Ints, most_sent: int
) -> Records:
    """Those of the standing orders, in their order, and then the scenario's own."""
    underway, count = problem.scenario.underway, len(problem.fleet.buses)
    standing = underway.buses if underway else ()
    depots = np.zeros(len(standing) + count, DEPOT)
    home = depots["home"] = np.append(fixed.depot, np.arange(count))
    depots["standing"] = np.append(np.arange(len(standing)), np.full(count, NEW_BUS))
    for name in ("dispatch", "per_minute", "seats"):
        depots[name] = street.depots[name][home]
    places = depots[["home", "standing"]].tolist()
    depots["ready"] = [leave_on_grid(earliest_leave(problem, *place)) for place in places]
    depots["latest"] = math.inf
    if underway:
        own = depots[: len(standing)]
        own["free"] = [max(underway.now_minute, bus.free_minute) for bus in standing]
        own["on_road"] = np.diff(fixed.first_run) > 0

    spare = problem.fleet.buses - np.bincount(fixed.depot, minlength=count)
    # A depot that has lost buses keeps those of the standing orders that carry on.
    there = np.isin(np.arange(len(standing)), carrying_on) | (spare[fixed.depot] >= 0)
    working = there & np.array([not bus.out_of_service for bus in standing], bool)
    slots = np.append(working, np.clip(spare, 0, most_sent))
    depots["end_slot"] = np.cumsum(slots)
    depots["first_slot"] = depots["end_slot"] - slots
    return depots


def _standing_runs(
    problem: Problem, whole: Itineraries, standing: tuple[StandingOrders, ...], depots: Records
) -> Records:
    """Also notes in `depots` where each bus's runs are, and when it is to leave."""
    rows: list[tuple[int, float]] = []
    for position, bus in enumerate(whole.standing.tolist()):
        depots["first_order"][bus], depots["leave"][bus] = len(rows), whole.leave_minute[position]
        first = whole.first_run[position] + standing[bus].fixed_runs
        for run in range(first, whole.first_run[position + 1]):
            stations = whole.station[slice(*whole.first_stop[run : run + 2])].tolist()
            rows.append((encode_run(problem.lanes, stations), whole.hold[run]))
        depots["end_order"][bus] = len(rows)
        runs, done = standing[bus].orders.runs, standing[bus].fixed_runs
        relay = len(set(runs)) == 2 and allows("combined", runs, problem.sections)
        depots["mid_relay"][bus] = relay and done % 2 and len(rows) > depots["first_order"][bus] + 1
    kept = (depots["end_order"] - depots["first_order"]).tolist()
    depots["cut_short"][: len(standing)] = [
        not bus.out_of_service and bus.fixed_runs + runs < len(bus.orders.runs)
        for bus, runs in zip(standing, kept, strict=False)
    ]
    return np.array(rows, ORDER)


def _pinned(
    problem: Problem, fixed: Itineraries, calls: Ints, outcome: Outcome, now: float
) -> tuple[Records, Ints]:
    rows: list[tuple[int, int, int, int]] = []
    aboard: list[int] = []
    here, there, people = outcome.boardings.T
    for bus, (first_run, end_run) in enumerate(pairwise(fixed.first_run.tolist())):
        for first, end in pairwise(fixed.first_stop[first_run : end_run + 1].tolist()):
            first += int((outcome.calls["boarding"][calls[first:end]] <= now).sum())
            if code := encode_run(problem.lanes, fixed.station[first:end].tolist()):
                rows.append((bus, code, first - fixed.first_stop[first_run], len(aboard)))
                earlier = here < calls[first]
                aboard += [people[earlier & (there > at)].sum() for at in calls[first : end - 1]]
    return np.array(rows, PINNED), np.array(aboard, np.int64)


def _without(crowd: Crowd, gone: Ints) -> Crowd:
    """The crowd less the first so many of each flow."""
    if not gone.any():
        return crowd
    sizes = np.diff(crowd.first)
    stays = np.arange(crowd.first[-1]) >= np.repeat(crowd.first[:-1] + gone, sizes)
    lost = np.where(gone > 0, crowd.running_sum[np.maximum(crowd.first[:-1] + gone - 1, 0)], 0)
    return Crowd(
        np.append(0, np.cumsum(sizes - gone)),
        crowd.minutes[stays],
        crowd.running_sum[stays] - np.repeat(lost, sizes - gone),
    )
