"""Moves on the run lists themselves: for `flexible`."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.selection import any_flow, flow_from, neighbour, run_near
from solver.timetable.drafts import (
    NO_SLOT,
    any_bus,
    draft,
    finish_of,
    insert,
    make_room,
    near_free_slot,
    reach_by,
    splice,
)
from solver.timetable.runs import first_stop, is_run, lane_of, last_stop, stop_count, stops_of
from solver.timetable.search_data import SearchData, end_of, origin_of, way_back
from solver.timetable.timetable import Timetable

(
    ADD_STOP,
    DROP_STOP,
    MOVE_STOP,
    MOVE_TURN,
    REPLACE_RUN,
    REPLACE_PAIR,
    ADD_RUN,
    ADD_PAIR,
    DROP_RUNS,
    REORDER,
    SPLIT_BUS,
    SERVE_FLOW,
    SWAP_TAILS,
    SWAP_RUNS,
    GIVE_TAIL,
    CROSS_RUNS,
    PASS_STOP,
    MERGE_RUNS,
    SWAP_ORDERS,
) = range(19)
RUN_MOVES = 19


@kernel_part
def run_move(data: SearchData, table: Timetable, move: int) -> None:
    rng, a = table.rng, any_bus(table)
    count = table.buses[a].count
    k = below(rng, count)
    if move == SERVE_FLOW:
        _serve_flow(data, table)
        return
    row = draft(data, table, a)
    if move <= MOVE_TURN:
        _edit_stops(data, table, move, row, k)
    elif move <= REORDER:
        _edit_runs(data, table, move, row, k)
    elif move == SPLIT_BUS:
        split_bus(data, table, row, k)
        return
    elif move <= GIVE_TAIL:
        exchange_runs(data, table, move, row, k)
        return
    else:
        _exchange_stops(data, table, move, row, k)
        return
    # Leaving earlier or later can keep the end of the day as it was, in place of its start.
    if data.rules.timed and uniform(rng) * count > 2 * k:
        reach_by(data, table, row, table.buses[row].count, finish_of(table, a))


@kernel_part
def _any_stop(table: Timetable, stops: int) -> int:
    """One of the set bits."""
    for _ in range(below(table.rng, stop_count(stops))):
        stops &= stops - 1
    return stops & -stops


@kernel_part
def _edit_stops(data: SearchData, table: Timetable, move: int, row: int, k: int) -> None:
    run = table.runs[row, k]
    code = run.code
    size = data.lane_size[lane_of(code)]
    if move == MOVE_TURN:
        _move_turn(data, table, row, k, size)
        return
    if move != DROP_STOP:
        run.code |= _any_stop(table, ~code & (1 << size) - 1)
    if move != ADD_STOP:
        run.code &= ~_any_stop(table, stops_of(code))


@kernel_part
def _move_turn(data: SearchData, table: Timetable, row: int, k: int, size: int) -> None:
    """End a run at another station, and start the way back there."""
    run, position = table.runs[row, k], 1 + below(table.rng, size - 1)
    last = last_stop(run.code)
    lane = lane_of(run.code)
    moved = coin(table.rng)
    beyond = (1 << size) - (1 << position)
    run.code = run.code & ~beyond & ~(moved << last) | 1 << position
    if k + 1 < table.buses[row].count and lane_of(table.runs[row, k + 1].code) == lane ^ 1:
        back, start = table.runs[row, k + 1], size - 1 - position
        back.code = back.code & ~((1 << start) - 1) & ~(moved << first_stop(back.code)) | 1 << start


@kernel_part
def _run_from(data: SearchData, table: Timetable, station: int) -> int:
    """A run to try next for a bus at a station (or -1): like one in the plan, or an express."""
    rng = table.rng
    if station >= 0 and below(rng, 3) == 0:
        flow = flow_from(data, table, station)
        if flow >= 0:
            return data.flows[flow].run
    if below(rng, 8) == 0:
        return data.flows[any_flow(table)].run
    best, least = 0, 0.0
    for attempt in range(1 + below(rng, 6) if station >= 0 else 1):
        slot = any_bus(table)
        run = table.runs[slot, below(rng, table.buses[slot].count)].code
        deadhead = data.empty[max(station, 0), origin_of(data, run)]
        if attempt == 0 or deadhead < least:
            best, least = run, deadhead
    return best


@kernel_part
def _edit_runs(data: SearchData, table: Timetable, move: int, row: int, k: int) -> None:
    rng, slot, count = table.rng, table.buses[row].slot, table.buses[row].count
    if move == DROP_RUNS:
        make_room(table, row, k, min(1 + below(rng, 2), count - k), 0)
        return
    if move == REORDER:
        length = min(1 + below(rng, 2), count - k)
        if coin(rng):
            make_room(table, row, k, length, 0)
            splice(table, row, below(rng, count - length + 1), 0, slot, k, length)
        else:
            other = below(rng, count)
            table.runs[row, k].code = table.runs[slot, other].code
            table.runs[row, other].code = table.runs[slot, k].code
        return
    adding, pair = move >= ADD_RUN, move in (REPLACE_PAIR, ADD_PAIR)
    k = below(rng, count + 1) if adding else k
    run = _run_from(data, table, end_of(data, table.runs[row, k - 1].code) if k else -1)
    make_room(table, row, k, 0 if adding else min(1 + pair, count - k), 0)
    insert(table, row, k, run)
    if pair and table.counts.drafts_fit:
        back = way_back(data, run)
        insert(table, row, k + 1, back if coin(rng) else _run_from(data, table, end_of(data, run)))


@kernel_part
def split_bus(data: SearchData, table: Timetable, row: int, k: int) -> None:
    """A new bus takes over from run `k`, or does only the runs before it."""
    a, count = table.buses[row].slot, table.buses[row].count
    start, end = (k, count) if below(table.rng, 3) else (0, k + 1)
    b = near_free_slot(data, table, origin_of(data, table.runs[a, start].code), 4)
    if b != NO_SLOT:
        make_room(table, row, start, end - start, 0)
        other = draft(data, table, b)
        splice(table, other, 0, 0, a, start, end - start)
        share = 1.0 if coin(table.rng) else uniform(table.rng)
        reach_by(data, table, other, 0, table.runs[a, start].begin * share)


@kernel_part
def exchange_runs(data: SearchData, table: Timetable, move: int, row: int, k: int) -> None:
    rng, a = table.rng, table.buses[row].slot
    if move != GIVE_TAIL and coin(rng):
        b, j = neighbour(table, a, k)
        if coin(rng):
            j, k = j + 1, k + 1
    else:
        b = any_bus(table)
        for _ in range(2 if move == GIVE_TAIL else 0):
            rival = any_bus(table)
            b = rival if finish_of(table, rival) < finish_of(table, b) else b
        j = run_near(table, b, table.runs[a, k].begin)
    count_a, count_b = table.buses[a].count, table.buses[b].count
    if move == GIVE_TAIL:
        k, j = max(count_a - 1 - int(4 * uniform(rng) ** 2), 0), count_b
    from_a, from_b = count_a - k, count_b - j
    if move == SWAP_RUNS:
        from_a = min(1 + below(rng, 2), from_a)
        from_b = min(from_a if coin(rng) else below(rng, 3), from_b)
    other = draft(data, table, b)
    splice(table, row, k, from_a, b, j, from_b)
    splice(table, other, j, from_b, a, k, from_a)
    if k == 0 and from_b:
        reach_by(data, table, row, 0, table.runs[b, j].begin)
    if j == 0 and from_a:
        reach_by(data, table, other, 0, table.runs[a, k].begin)


@kernel_part
def _exchange_stops(data: SearchData, table: Timetable, move: int, row: int, k: int) -> None:
    """Between two runs that call at one platform at about the same time."""
    a = table.buses[row].slot
    b, j = neighbour(table, a, k)
    mine, theirs = table.runs[a, k].code, table.runs[b, j].code
    differing = stops_of(mine ^ theirs)
    if lane_of(mine) != lane_of(theirs) or differing == 0:
        table.counts.drafts = 0
        return
    other = row if a == b else draft(data, table, b)
    swapped = differing if move == SWAP_ORDERS else _any_stop(table, differing)
    if move == PASS_STOP and coin(table.rng):
        swapped |= _any_stop(table, differing)
    if move == CROSS_RUNS:
        swapped = differing & -swapped
        if a != b and last_stop(mine) != last_stop(theirs):
            after_a, after_b = table.buses[a].count - k - 1, table.buses[b].count - j - 1
            splice(table, row, k + 1, after_a, b, j + 1, after_b)
            splice(table, other, j + 1, after_b, a, k + 1, after_a)
    table.runs[other, j].code = theirs | mine if move == MERGE_RUNS else theirs ^ swapped
    table.runs[row, k].code = mine ^ swapped
    if move == MERGE_RUNS or not is_run(mine ^ swapped):
        make_room(table, row, k, 1, 0)


@kernel_part
def _serve_flow(data: SearchData, table: Timetable) -> None:
    """Add a flow's two stops to a late run, or its express to the end of a day."""
    rng, express = table.rng, data.flows[any_flow(table)].run
    best, at, latest = any_bus(table), -1, -1.0
    for _ in range(4 if below(rng, 3) else 0):
        slot = any_bus(table)
        for k in range(max(table.buses[slot].count - 3, 0), table.buses[slot].count):
            run = table.runs[slot, k]
            lacks = lane_of(run.code) == lane_of(express) and run.code | express != run.code
            if lacks and run.end > latest:
                best, at, latest = slot, k, run.end
    row = draft(data, table, best)
    if at >= 0:
        table.runs[row, at].code |= express
    else:
        insert(table, row, table.buses[row].count, express)
