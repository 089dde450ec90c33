"""Random choices that make a move likely to be worth trying."""

import math

from solver.kernels.compiling import Records, kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.deadheads import deadhead
from solver.timetable.drafts import any_bus
from solver.timetable.runs import stop_count, stops_of
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable, place_in_order, slot_and_run

RIVALS = 10  # a run is chosen from up to so many, so that any run has a chance


@kernel_part
def any_run(table: Timetable) -> tuple[int, int]:
    """Its bus, and its place in that bus's day."""
    slot = any_bus(table)
    return slot, below(table.rng, table.buses[slot].count)


@kernel_part
def light_run(table: Timetable) -> tuple[int, int]:
    """Mostly one that carries few people."""
    fewest, best = math.inf, (0, 0)
    for _ in range(1 + below(table.rng, RIVALS)):
        rival, people = any_run(table), 0
        for i in _loads_of(table, table.runs[rival]):
            people += table.loads[i].boarded
        fewest, best = (people, rival) if people < fewest else (fewest, best)
        table.counts.work += 2
    return best


@kernel_part
def remote_run(data: SearchData, table: Timetable) -> tuple[int, int]:
    """Often one that follows a long deadhead from another run."""
    longest, best = -1.0, (0, 0)
    for _ in range(1 + below(table.rng, RIVALS // 2)):
        slot, k = any_run(table)
        minutes = deadhead(data, table, slot, k, slot, k) if k else 0.0
        longest, best = (minutes, (slot, k)) if minutes > longest else (longest, best)
        table.counts.work += 1
    return best


@kernel_part
def stopping_run(table: Timetable) -> tuple[int, int]:
    """If one is soon found, a run with more than two stops."""
    for _ in range(RIVALS):
        found = any_run(table)
        if stop_count(table.runs[found].code) > 2:
            return found
    return any_run(table)


@kernel_part
def quiet_stop(table: Timetable, slot: int, k: int) -> int:
    """The bit of one of a run's stops; mostly one where few people get on or off."""
    run = table.runs[slot, k]
    stops, index, fewest, best = stops_of(run.code), int(run.first_departure), math.inf, 0
    loads = _loads_of(table, run)
    while stops:
        people = 2.0
        for i in loads:
            load = table.loads[i]
            people += load.boarded * (load.departure == index or load.alight == index)
        people *= 0.3 + uniform(table.rng)
        fewest, best = (people, stops & -stops) if people < fewest else (fewest, best)
        stops, index = stops & (stops - 1), index + 1
        table.counts.work += len(loads) // 4
    return best


@kernel_part
def _loads_of(table: Timetable, run: Records) -> range:
    first, last = table.departures[run.first_departure], table.departures[run.end_departure - 1]
    return range(int(first.first_load), int(last.end_load))


@kernel_part
def any_flow(table: Timetable) -> int:
    """A flow; if possible, one with people left behind."""
    count = len(table.queues)
    start = below(table.rng, count)
    for step in range(min(count, 64) if table.score.unserved else 0):
        flow = start + step - (count if start + step >= count else 0)
        if table.queues[flow].served < table.queues[flow].wanted:
            return flow
    return start


@kernel_part
def flow_from(data: SearchData, table: Timetable, station: int) -> int:
    """A flow that starts at a station, or -1. The larger of two draws."""
    first, end = data.first_flow_from[station], data.first_flow_from[station + 1]
    if first == end:
        return -1
    a, b = first + below(table.rng, end - first), first + below(table.rng, end - first)
    return a if data.flows[a].passengers >= data.flows[b].passengers else b


@kernel_part
def neighbour(table: Timetable, slot: int, k: int) -> tuple[int, int]:
    """The bus and run of a departure shortly before or after one of this run's, at its platform."""
    run = table.runs[slot, k]
    stops = int(run.end_departure) - int(run.first_departure)
    departure = table.departures[run.first_departure + below(table.rng, stops)]
    size = table.platforms[departure.platform].size
    step = 1 + int(uniform(table.rng) ** 2 * (3 + size // 3))
    position = place_in_order(table, departure.platform, departure.key)
    position = (position + (step if coin(table.rng) else -step)) % size
    other, j = slot_and_run(table.departures[table.order[departure.platform, position]].key)
    return (other, j) if other < table.counts.slots else (slot, k)  # a fixed run cannot change


@kernel_part
def run_near(table: Timetable, slot: int, minute: float) -> int:
    """A bus's first run that is less than half done at a minute; its count if there is none."""
    k = 0
    while (
        k < table.buses[slot].count
        and table.runs[slot, k].begin + table.runs[slot, k].end < 2 * minute
    ):
        k += 1
    return k
