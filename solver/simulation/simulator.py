"""The simulator that scores every plan, whatever made it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, kernel, kernel_part
from solver.model.fleet import leave_on_grid
from solver.model.flows import Crowd, appearance_sum, appeared
from solver.model.problem import Problem
from solver.model.travel import TravelTimes
from solver.scenario import Orders


class Itineraries(NamedTuple):
    """Orders as flat arrays. Each `first_…` array has one more entry, past the end."""

    depot: Ints  # per bus
    leave_minute: Floats  # per bus
    first_run: Ints  # per bus
    first_stop: Ints  # per run
    station: Ints  # per stop


class Times(NamedTuple):
    arrive: Floats  # per stop
    depart: Floats  # per stop
    finish: Floats  # per bus


class Carried(NamedTuple):
    """Per flow."""

    served: Ints
    delay_sum: Floats
    last_boarding: Floats


@dataclass(frozen=True)
class Outcome:
    cost: float
    times: Times
    carried: Carried
    boardings: Ints  # rows of: the stop where they board, the stop where they alight, how many


def itineraries_of(problem: Problem, orders: Orders) -> Itineraries:
    depots = [problem.depot_number[bus.depot] for bus in orders]
    leave = [
        problem.fleet.ready_minute[d]
        if bus.leave_minute is None
        else leave_on_grid(bus.leave_minute)
        for bus, d in zip(orders, depots, strict=True)
    ]
    runs = [run for bus in orders for run in bus.runs]
    return Itineraries(
        np.array(depots, np.int64),
        np.array(leave, np.float64),
        np.cumsum([0, *(len(bus.runs) for bus in orders)]),
        np.cumsum([0, *map(len, runs)]),
        np.array([problem.station_number[station] for run in runs for station in run], np.int64),
    )


def drive(travel: TravelTimes, buses: Itineraries) -> Times:
    stops = len(buses.station)
    times = Times(np.empty(stops), np.empty(stops), np.empty(len(buses.depot)))
    _drive(travel, buses, times)
    return times


def simulate(problem: Problem, buses: Itineraries) -> Outcome:
    fleet, flows = problem.fleet, len(problem.flows)
    times = drive(problem.travel, buses)
    hours = (times.finish - buses.leave_minute) / 60
    costs = fleet.cost_per_dispatch[buses.depot] + fleet.cost_per_hour[buses.depot] * hours

    lengths = np.diff(buses.first_stop)
    run_end = np.repeat(buses.first_stop[1:], lengths)
    free = fleet.seats[buses.depot].repeat(np.diff(buses.first_run)).repeat(lengths)
    departures = np.flatnonzero(np.arange(len(run_end)) < run_end - 1)
    departures = departures[np.argsort(np.rint(times.depart[departures] * 1e6), kind="stable")]
    runs_left = np.zeros(0, np.int64)
    if problem.options.boarding == "even":
        direct = problem.flow_between[buses.station[departures], buses.station[departures + 1]]
        runs_left = np.bincount(direct[direct >= 0], minlength=flows)

    carried = Carried(np.zeros(flows, np.int64), np.zeros(flows), np.zeros(flows))
    room = min(problem.passengers, int((lengths * (lengths - 1) // 2).sum()))
    boardings = np.empty((room, 3), np.int64)
    count = _board(
        _Calls(buses.station, run_end, free, departures, np.zeros(len(free), np.int64)),
        times,
        problem.flow_between,
        problem.flows.crowd,
        runs_left,
        carried,
        boardings,
    )
    return Outcome(float(costs.sum()), times, carried, boardings[:count].copy())


@kernel_part
def seats_for(queued: int, waiting: int, free: int) -> int:
    """Of `waiting` people, how many of the first `queued` board: a share, rounded half up."""
    if waiting <= free:
        return queued
    return int(np.uint64(2 * free * queued + waiting) // np.uint64(2 * waiting))


@kernel_part
def even_load(waiting: int, runs_left: int, free: int) -> int:
    return min((waiting + runs_left - 1) // runs_left, free)


@kernel
def _drive(travel: TravelTimes, buses: Itineraries, times: Times) -> None:
    for bus in range(len(buses.depot)):
        now, here = buses.leave_minute[bus], -1
        for run in range(buses.first_run[bus], buses.first_run[bus + 1]):
            first, end = buses.first_stop[run], buses.first_stop[run + 1]
            for stop in range(first, end):
                there = buses.station[stop]
                if here < 0:
                    now += travel.approach[buses.depot[bus], there]
                else:
                    now += (
                        travel.empty[here, there] if stop == first else travel.loaded[here, there]
                    )
                times.arrive[stop], here = now, there
                now += travel.dwell if stop < end - 1 else 0.0
                times.depart[stop] = now
        times.finish[bus] = now


class _Calls(NamedTuple):
    station: Ints  # per stop
    run_end: Ints  # per stop: one past the last stop of its run
    free: Ints  # per stop: seats not yet taken on leaving it
    departures: Ints  # stops, in the order of handling
    queue: Ints  # per stop: who waits to go there, at the departure in hand


@kernel
def _board(
    calls: _Calls,
    times: Times,
    flow_between: Ints,
    crowd: Crowd,
    runs_left: Ints,
    carried: Carried,
    boardings: Ints,
) -> int:
    """`runs_left` is empty for first-come boarding. Returns the number of boardings."""
    station, served, count = calls.station, carried.served, 0
    for stop in calls.departures:
        waiting, free = 0, calls.free[stop]
        for there in range(stop + 1, calls.run_end[stop]):
            flow = flow_between[station[stop], station[there]]
            for earlier in range(stop + 1, there):  # a faulty run may call somewhere twice
                if station[earlier] == station[there]:
                    flow = -1
            queue = appeared(crowd, flow, times.depart[stop]) - served[flow] if flow >= 0 else 0
            if flow >= 0 and len(runs_left):
                queue = even_load(queue, runs_left[flow], free)
                runs_left[flow] -= 1
            calls.queue[there] = max(queue, 0)
            waiting += calls.queue[there]

        queued = seated = 0
        for there in range(stop + 1, calls.run_end[stop]):
            queued += calls.queue[there]
            people = seats_for(queued, waiting, free) - seated
            if people == 0:
                continue
            seated += people
            for aboard in range(stop, there):
                calls.free[aboard] -= people
            flow = flow_between[station[stop], station[there]]
            served[flow] += people
            carried.delay_sum[flow] += people * times.arrive[there]
            carried.last_boarding[flow] = times.depart[stop]
            boardings[count, 0], boardings[count, 1], boardings[count, 2] = stop, there, people
            count += 1
    for flow in range(len(served)):
        carried.delay_sum[flow] -= appearance_sum(crowd, flow, served[flow])
    return count
