"""Moves that keep the plan's runs, and change their buses or their order.

For `flexible` and `routes`. A *fitted* move draws several partners, and takes the one that adds the
least deadhead. The others take a partner that calls at the same platform.
"""

import math

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.deadheads import APART, CANDIDATES, added_by_splice, gap_minute
from solver.local_search.moves.selection import any_run, neighbour, remote_run, run_near
from solver.timetable.drafts import (
    NO_SLOT,
    any_bus,
    draft,
    finish_of,
    keep_finish,
    make_room,
    near_free_slot,
    reach_by,
    splice,
)
from solver.timetable.search_data import ROUTES, SearchData, origin_of, way_back
from solver.timetable.timetable import Timetable

(
    SWAP_TAILS,
    SWAP_RUNS,
    GIVE_TAIL,
    SPLIT_BUS,
    FITTED_TAILS,
    FITTED_SWAP,
    FITTED_RELOCATION,
    REORDER_ONE,
    REORDER_SOME,
    EXCHANGE_MOVES,
) = range(10)


@kernel_part
def exchange_move(data: SearchData, table: Timetable, kind: int) -> None:
    a, k = any_run(table) if kind <= SPLIT_BUS else remote_run(data, table)
    if kind <= SWAP_RUNS:
        _swap(data, table, kind, a, k)
    elif kind == GIVE_TAIL:
        _give_tail(data, table, a)
    elif kind == SPLIT_BUS:
        _split_bus(data, table, a, k)
    elif kind <= FITTED_RELOCATION:
        _swap_fitted(data, table, kind, a, k)
    else:
        _reorder(data, table, a, k, 1 if kind == REORDER_ONE else 2 + below(table.rng, 3) // 2)


@kernel_part
def _may_exchange(data: SearchData, table: Timetable, a: int, b: int) -> bool:
    if a == b or data.rules.strategy != ROUTES:
        return a != b
    mine, theirs = table.runs[a, 0].code, table.runs[b, 0].code
    return mine == theirs or mine == way_back(data, theirs)


@kernel_part
def _exchange(
    data: SearchData, table: Timetable, a: int, k: int, from_a: int, b: int, j: int, from_b: int
) -> None:
    """So many runs of each bus, from its run `k` or `j`. A new first run mostly keeps its time."""
    if not _may_exchange(data, table, a, b):
        return
    row, other = draft(data, table, a), draft(data, table, b)
    splice(table, row, k, from_a, b, j, from_b)
    splice(table, other, j, from_b, a, k, from_a)
    if k == 0 and from_b and below(table.rng, 3):
        reach_by(data, table, row, 0, table.runs[b, j].begin)
    if j == 0 and from_a and below(table.rng, 3):
        reach_by(data, table, other, 0, table.runs[a, k].begin)


@kernel_part
def _swap(data: SearchData, table: Timetable, kind: int, a: int, k: int) -> None:
    rng = table.rng
    b, j = neighbour(table, a, k)
    if coin(rng):
        j, k = j + 1, k + 1
    from_a, from_b = table.buses[a].count - k, table.buses[b].count - j
    if kind == SWAP_RUNS:
        from_a = min(1 + below(rng, 2), from_a)
        from_b = min(from_a if coin(rng) else below(rng, 3), from_b)
    _exchange(data, table, a, k, from_a, b, j, from_b)


@kernel_part
def _give_tail(data: SearchData, table: Timetable, a: int) -> None:
    """To a bus that finishes early."""
    b = a
    for _ in range(6 if data.rules.strategy == ROUTES else 3):
        rival = any_bus(table)
        sooner = a == b or finish_of(table, rival) < finish_of(table, b)
        b = rival if sooner and _may_exchange(data, table, a, rival) else b
    count = table.buses[a].count
    runs = min(1 + int(4 * uniform(table.rng) ** 2), count)
    _exchange(data, table, a, count - runs, runs, b, table.buses[b].count, 0)


@kernel_part
def _split_bus(data: SearchData, table: Timetable, a: int, k: int) -> None:
    """A new bus takes over from run `k`, or does only the runs before it."""
    start, end = (k, table.buses[a].count) if below(table.rng, 3) else (0, k + 1)
    b = near_free_slot(data, table, origin_of(data, table.runs[a, start].code), 4)
    if b != NO_SLOT:
        make_room(table, draft(data, table, a), start, end - start, 0)
        other = draft(data, table, b)
        splice(table, other, 0, 0, a, start, end - start)
        share = 1.0 if coin(table.rng) else uniform(table.rng)
        reach_by(data, table, other, 0, table.runs[a, start].begin * share)


@kernel_part
def _swap_fitted(data: SearchData, table: Timetable, kind: int, a: int, k: int) -> None:
    runs, minute, from_a = table.runs, gap_minute(table, a, k), table.buses[a].count - k
    from_a = from_a if kind == FITTED_TAILS else min(1 + below(table.rng, 2), from_a)
    least, best = math.inf, (a, 0, 0)
    for _ in range(CANDIDATES):
        b = any_bus(table)
        if not _may_exchange(data, table, a, b):
            continue
        j, from_b = _runs_to_give(table, kind, b, minute)
        table.counts.work += 2
        alike = from_a == from_b and runs[a, k].code == runs[b, j].code
        if alike and runs[a, k + from_a - 1].code == runs[b, j + from_b - 1].code:
            continue
        added = added_by_splice(data, table, a, k, from_a, b, j, from_b)
        added += added_by_splice(data, table, b, j, from_b, a, k, from_a)
        added += APART * abs(minute - gap_minute(table, b, j))
        if added < least:
            least, best = added, (b, j, from_b)
    _exchange(data, table, a, k, from_a, *best)


@kernel_part
def _runs_to_give(table: Timetable, kind: int, slot: int, minute: float) -> tuple[int, int]:
    """The first of them, and how many."""
    count = table.buses[slot].count
    if kind == FITTED_RELOCATION:
        return below(table.rng, count + 1), 0
    k = run_near(table, slot, minute) if kind == FITTED_TAILS else below(table.rng, count)
    return k, count - k if kind == FITTED_TAILS else min(1 + below(table.rng, 2), count - k)


@kernel_part
def _reorder(data: SearchData, table: Timetable, slot: int, k: int, runs: int) -> None:
    """Move some runs to another part of their bus's day."""
    count, least, best = table.buses[slot].count, math.inf, -1
    runs = min(runs, count - k)
    for _ in range(3):
        j = below(table.rng, count + 1)
        if not k <= j <= k + runs:
            added = added_by_splice(data, table, slot, j, 0, slot, k, runs)
            least, best = (added, j) if added < least else (least, best)
    if best >= 0:
        row = draft(data, table, slot)
        make_room(table, row, k, runs, 0)
        splice(table, row, best - runs if best > k else best, 0, slot, k, runs)
        keep_finish(data, table, row, k)
