"""Random choices that make a move likely to be worth trying."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable, place_in_order, slot_and_run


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
