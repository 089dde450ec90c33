"""How much empty driving a move would add, and where a run adds little.

A *gap* `k` of a bus is the place before its run `k`, or after its last if `k` is its count.
"""

import math

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below
from solver.timetable.drafts import any_bus
from solver.timetable.scheduling import deadhead_to
from solver.timetable.search_data import SearchData, end_of, origin_of
from solver.timetable.timetable import Timetable

CANDIDATES = 12  # gaps that are drawn, for one move
APART = 0.04  # minutes of deadhead that are as bad as one minute between two gaps


@kernel_part
def deadhead(data: SearchData, table: Timetable, a: int, k: int, b: int, j: int) -> float:
    """From gap `k` of bus `a` to run `j` of bus `b`, if it has one."""
    if j >= table.buses[b].count:
        return 0.0
    return deadhead_to(data, table, a, k, origin_of(data, table.runs[b, j].code))


@kernel_part
def added_by_splice(
    data: SearchData, table: Timetable, a: int, k: int, drop: int, b: int, j: int, add: int
) -> float:
    """If `drop` runs of bus `a` gave way to `add` runs of bus `b`. Only their ends count."""
    minutes = -deadhead(data, table, a, k, a, k)
    if drop:
        minutes -= deadhead(data, table, a, k + drop, a, k + drop)
    if add:
        minutes += deadhead(data, table, a, k, b, j)
        return minutes + deadhead(data, table, b, j + add, a, k + drop)
    return minutes + deadhead(data, table, a, k, a, k + drop)


@kernel_part
def deadhead_around(
    data: SearchData, table: Timetable, slot: int, k: int, drop: int, run: int
) -> float:
    """Before and after a run that takes the place of `drop` others."""
    minutes = deadhead_to(data, table, slot, k, origin_of(data, run))
    if k + drop < table.buses[slot].count:
        minutes += data.empty[end_of(data, run), origin_of(data, table.runs[slot, k + drop].code)]
    return minutes


@kernel_part
def gap_minute(table: Timetable, slot: int, k: int) -> float:
    return table.runs[slot, k - 1].end if k else table.runs[slot, 0].begin


@kernel_part
def gap_for(data: SearchData, table: Timetable, run: int, minute: float) -> tuple[int, int]:
    """A bus and a gap where a new run adds little deadhead, at about a minute."""
    least, best, best_k = math.inf, any_bus(table), 0
    for _ in range(CANDIDATES):
        slot = any_bus(table)
        k = below(table.rng, table.buses[slot].count + 1)
        added = deadhead_around(data, table, slot, k, 0, run)
        added -= deadhead(data, table, slot, k, slot, k)
        added += APART * abs(minute - gap_minute(table, slot, k))
        if added < least:
            least, best, best_k = added, slot, k
    table.counts.work += CANDIDATES
    return best, best_k
