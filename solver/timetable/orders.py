"""From a solution to the simulator's orders, and back."""

import math
from itertools import pairwise

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel, kernel_part
from solver.kernels.pointers import by_reference
from solver.model.problem import Problem
from solver.simulation.itineraries import NEW_BUS, Itineraries
from solver.simulation.rules import drive_end
from solver.timetable.runs import NO_RUN, encode_run, first_stop, lane_of, stops_of
from solver.timetable.search_data import SearchData, origin_of
from solver.timetable.solution import HEAD, Duty, pack, unpack
from solver.timetable.timetable import blank_itineraries


def to_itineraries(data: SearchData, solution: Ints) -> Itineraries:
    """The whole plan: of a re-plan, with the fixed runs."""
    solution = pack(sorted(unpack(solution), key=lambda duty: duty.depot))
    fixed, size = data.past.fixed, len(solution)
    orders = blank_itineraries(
        size + len(fixed.depot),
        size + len(fixed.hold),
        size * data.places.shape[1] + len(fixed.station),
    )
    buses = _write_orders(data, solution, orders, np.zeros(len(data.depots), np.int64))
    runs = orders.first_run[buses]
    sizes = (buses, buses, buses + 1, runs + 1, orders.first_stop[runs], runs, buses)
    return Itineraries._make(array[:size].copy() for array, size in zip(orders, sizes, strict=True))


def from_itineraries(problem: Problem, data: SearchData, buses: Itineraries) -> Ints:
    """The solution of a plan, less its fixed runs, and less the holds that it may not have."""
    fixed_runs, first_own = np.diff(data.past.fixed.first_run), len(data.past.fixed.depot)
    stops, duties = buses.first_stop.tolist(), []
    for bus, (first, end) in enumerate(pairwise(buses.first_run.tolist())):
        standing, words = int(buses.standing[bus]), list[int]()
        depot = first_own + int(buses.depot[bus]) if standing == NEW_BUS else standing
        for run in range(first + (0 if standing == NEW_BUS else fixed_runs[standing]), end):
            code = encode_run(problem.lanes, buses.station[stops[run] : stops[run + 1]].tolist())
            hold = round(buses.hold[run] * 100) if data.rules["holds"] else 0
            words += [] if code == NO_RUN else [-hold, code] if hold else [code]
        on_road, ready = data.depots["on_road"][depot], data.depots["ready"][depot]
        leave = ready if on_road else max(buses.leave_minute[bus], ready)
        duties += [Duty(depot, round(leave * 100), tuple(words))] if words else []
    return pack(duties)


@kernel
def _write_orders(data: SearchData, words: Ints, orders: Itineraries, first_call: Ints) -> int:
    return write_orders(by_reference(data), words, len(words), by_reference(orders), first_call)


@kernel_part
def write_orders(
    data: SearchData, words: Ints, size: int, orders: Itineraries, first_call: Ints
) -> int:
    """The solution's buses must be in order of depot. Returns how many buses the orders have."""
    at = bus = 0
    for number in range(len(data.depots)):
        depot, fixed_to_write = data.depots[number], data.depots[number].on_road
        first_call[number] = orders.first_stop[orders.first_run[bus]]
        while fixed_to_write or (at < size and words[at] == number):
            orders.depot[bus], orders.standing[bus] = depot.home, depot.standing
            run = orders.first_run[bus]
            if fixed_to_write:
                orders.leave_minute[bus] = data.past.fixed.leave_minute[number]
                run, fixed_to_write = _write_fixed(data.past.fixed, number, orders, run), False
            else:
                orders.leave_minute[bus] = words[at + 1] / 100
            if at < size and words[at] == number:
                run = _write_runs(data, depot, words, at, orders, run)
                at += HEAD + words[at + 2]
            bus += 1
            orders.first_run[bus] = run
    return bus


@kernel_part
def _write_fixed(fixed: Itineraries, bus: int, orders: Itineraries, run: int) -> int:
    for own in range(fixed.first_run[bus], fixed.first_run[bus + 1]):
        call = orders.first_stop[run]
        for stop in range(fixed.first_stop[own], fixed.first_stop[own + 1]):
            orders.station[call], call = fixed.station[stop], call + 1
        orders.hold[run], orders.first_stop[run + 1], run = fixed.hold[own], call, run + 1
    return run


@kernel_part
def _write_runs(
    data: SearchData, depot: Records, words: Ints, at: int, orders: Itineraries, run: int
) -> int:
    first, hold = run, 0.0
    for word in range(at + HEAD, at + HEAD + words[at + 2]):
        code = words[word]
        if code < 0:
            hold = -code / 100
            continue
        if run == first and depot.on_road:  # it cannot leave later, so it is held
            leave = words[at + 1] / 100
            start = leave if leave > depot.ready else depot.free
            minutes = data.approach[words[at], origin_of(data, code)]
            hold = max(
                hold, math.ceil(drive_end(data.slowdowns, start, minutes) * 100 - 1e-6) / 100
            )
        lane, stops, call = lane_of(code), stops_of(code), orders.first_stop[run]
        while stops:
            orders.station[call] = data.places[lane, first_stop(stops)].station
            stops, call = stops & (stops - 1), call + 1
        orders.hold[run], orders.first_stop[run + 1], run, hold = hold, call, run + 1, 0.0
    return run
