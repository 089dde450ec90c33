"""A plan at rest: one integer array.

For each bus in turn it holds the depot, the leave time in hundredths of a minute, the number of
runs, and the runs.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, kernel, kernel_part, shared
from solver.kernels.pointers import by_reference
from solver.local_search.boarding import mark_dirty, settle
from solver.local_search.changes import schedule, switch_use
from solver.local_search.runs import make_run
from solver.local_search.search_data import SearchData
from solver.local_search.timetable import Timetable, penalty
from solver.model.problem import Problem
from solver.model.sections import MAX_SECTION_STATIONS
from solver.simulation.itineraries import NEW_BUS, Itineraries

HEAD = 3


class Duty(NamedTuple):
    """One bus of a solution."""

    depot: int
    leave_hundredths: int
    runs: tuple[int, ...]


def pack(duties: Iterable[Duty]) -> Ints:
    words = [word for d in duties for word in (d.depot, d.leave_hundredths, len(d.runs), *d.runs)]
    return np.array(words, np.int64)


def unpack(solution: Ints) -> Iterator[Duty]:
    words, at = solution.tolist(), 0
    while at < len(words):
        end = at + HEAD + words[at + 2]
        yield Duty(words[at], words[at + 1], tuple(words[at + HEAD : end]))
        at = end


def to_itineraries(data: SearchData, solution: Ints) -> Itineraries:
    duties = list(unpack(solution))
    runs = np.array([run for duty in duties for run in duty.runs], np.int64)
    calls = runs[:, None] >> np.arange(data.places.shape[1]) & 1 == 1
    return Itineraries(
        np.array([duty.depot for duty in duties], np.int64),
        np.array([duty.leave_hundredths for duty in duties]) / 100,
        np.cumsum([0, *(len(duty.runs) for duty in duties)]),
        np.append(0, np.cumsum(calls.sum(axis=1))),
        data.places["station"][runs >> MAX_SECTION_STATIONS][calls].astype(np.int64),
        np.zeros(len(runs)),
        np.full(len(duties), NEW_BUS),
    )


def from_itineraries(problem: Problem, buses: Itineraries) -> Ints:
    """The solution of a plan that breaks no rule."""
    lanes = [{station: i for i, station in enumerate(lane)} for lane in problem.lanes]

    def encode(stations: Sequence[int]) -> int:
        options = ((n, [lane.get(s, -1) for s in stations]) for n, lane in enumerate(lanes))
        lane, stops = next((n, x) for n, x in options if x[0] >= 0 and x == sorted(x))
        return make_run(lane, sum(1 << stop for stop in stops))

    runs = [encode(part.tolist()) for part in np.split(buses.station, buses.first_stop[1:])[:-1]]
    return pack(
        Duty(
            depot,
            round(buses.leave_minute[i] * 100),
            tuple(runs[slice(*buses.first_run[i : i + 2])]),
        )
        for i, depot in enumerate(buses.depot.tolist())
    )


def solution_of(table: Timetable) -> Ints:
    solution = np.empty(HEAD * table.counts["used"] + table.counts["runs"], np.int64)
    _copy_out(table, solution)
    return solution


@kernel
def _copy_out(table: Timetable, solution: Ints) -> None:
    write_solution(by_reference(table), solution, 0)


@kernel_part
def write_solution(table: Timetable, words: Ints, at: int) -> int:
    """Returns where the solution ends."""
    for slot in range(table.counts.slots):
        bus = table.buses[slot]
        if bus.count:
            words[at], words[at + 1], words[at + 2] = bus.depot, round(bus.leave * 100), bus.count
            for k in range(bus.count):
                words[at + HEAD + k] = table.runs[slot, k].code
            at += HEAD + bus.count
    return at


@kernel
def read_solution(data: SearchData, table: Timetable, solution: Ints) -> None:
    """Make it the plan under search, less any bus that its depot lacks."""
    data, table = by_reference(data), by_reference(table)
    for slot in range(table.counts.slots):
        table.buses[slot].count = 0
    at = 0
    while at < len(solution):
        depot = data.depots[solution[at]]
        for slot in range(depot.first_slot, depot.end_slot):
            bus = table.buses[slot]
            if bus.count == 0:
                bus.leave, bus.count = (
                    solution[at + 1] / 100,
                    min(solution[at + 2], table.runs.shape[1]),
                )
                for k in range(bus.count):
                    table.runs[slot, k].code = solution[at + HEAD + k]
                break
        at += HEAD + solution[at + 2]
    rebuild(data, table)


@kernel_part
def rebuild(data: SearchData, table: Timetable) -> None:
    """Work everything out from the buses' runs. A bus that does not fit the rules stays home."""
    counts, score = table.counts, table.score
    counts.used = counts.runs = counts.drafts = counts.departures = counts.loads = 0
    counts.next_to_prune = counts.pruned_buses = 0
    score.cost = score.delay_sum = score.penalty = 0.0
    score.unserved = 0
    for flow in range(len(table.queues)):
        table.queues[flow].served = 0
        score.unserved += data.flows[flow].passengers
    for number in range(len(table.platforms)):
        table.platforms[number].size = 0
    for slot in range(counts.slots):
        table.ranking[slot] = table.buses[slot].rank = slot

    for slot in range(counts.slots):
        bus = table.buses[slot]
        if bus.count and _admit(data, table, slot):
            switch_use(table, slot)
            score.cost += bus.cost
            counts.runs += bus.count
        else:
            bus.count, bus.cost = 0, 0.0
    for number in range(len(table.platforms)):
        _sort_platform(table, number)
    counts.live_departures, counts.live_loads = counts.departures, counts.loads
    counts.trial += 1
    counts.changed_loads = counts.changed_flows = 0
    counts.work += 8 * counts.departures
    settle(data, table)
    reprice(data, table)


@kernel_part
def _admit(data: SearchData, table: Timetable, slot: int) -> bool:
    counts = table.counts
    departures, loads = counts.departures, counts.loads
    fits = counts.used < data.rules.max_buses and schedule(data, table, slot, slot, 0)
    for index in range(departures, counts.departures):
        size = table.platforms[table.departures[index].platform].size
        fits = fits and size + counts.departures - departures <= table.order.shape[1]
    if not fits:
        counts.departures, counts.loads = departures, loads
    for index in range(departures, counts.departures):
        number = table.departures[index].platform
        table.order[number, table.platforms[number].size] = index
        table.platforms[number].size += 1
        mark_dirty(table, index)
    return fits


@kernel_part
def _sort_platform(table: Timetable, number: int) -> None:
    """Shell sort, because kernels cannot allocate."""
    size = gap = table.platforms[number].size
    while gap > 1:
        gap = max(gap * 2 // 5, 1)
        for end in range(gap, size):
            index, at = table.order[number, end], end
            key = table.departures[index].key
            while at >= gap and table.departures[table.order[number, at - gap]].key > key:
                table.order[number, at] = table.order[number, at - gap]
                at -= gap
            table.order[number, at] = index


@kernel_part
def reprice(data: SearchData, table: Timetable) -> None:
    table.score.penalty = 0.0
    for flow in range(len(table.queues)):
        table.score.penalty += penalty(data, table, flow, table.queues[flow].served)


@kernel_part
def is_fragmented(table: Timetable) -> bool:
    """Whether kept changes have left so many dead departures that it pays to `rebuild`."""
    counts = table.counts
    dead = counts.departures - counts.live_departures
    many = dead > 2 * counts.live_departures + 1024
    return many or (is_crowded(table) and 8 * dead > counts.departures)


@shared
def is_crowded(table: Timetable) -> bool:
    loads, departures = table.counts["loads"], table.counts["departures"]
    return bool(4 * loads > 3 * len(table.loads) or 4 * departures > 3 * len(table.departures))
