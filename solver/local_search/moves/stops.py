"""Moves that change where runs stop: for `flexible`.

There are far more ways to add a stop than to drop one, and a random walk ends with too many. So the
moves that drop stops seek out the runs that have them, and the stops that few people use.
"""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin
from solver.local_search.moves.deadheads import gap_for
from solver.local_search.moves.selection import (
    any_run,
    light_run,
    neighbour,
    quiet_stop,
    stopping_run,
)
from solver.timetable.drafts import draft, insert, keep_finish, make_room
from solver.timetable.runs import (
    first_stop,
    is_run,
    lane_of,
    last_stop,
    make_run,
    stop_count,
    stops_of,
)
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable

(
    MOVE_TURN,
    ADD_STOP,
    MERGE_RUNS,
    MOVE_STOP,
    PASS_STOP,
    DROP_STOP,
    CUT_RUN,
    SPLIT_RUN,
    STOP_MOVES,
) = range(9)


@kernel_part
def stop_move(data: SearchData, table: Timetable, kind: int) -> None:
    if kind == MOVE_TURN:
        a, k = any_run(table)
    else:
        a, k = light_run(table) if kind <= MERGE_RUNS else stopping_run(table)
    code = table.runs[a, k].code
    if kind >= DROP_STOP and stop_count(code) == 2:
        return
    row = draft(data, table, a)
    if kind in (MERGE_RUNS, PASS_STOP):
        _pass_stops(data, table, row, k, kind == MERGE_RUNS)
    elif kind == SPLIT_RUN:
        _split_run(data, table, row, k)
    elif kind == CUT_RUN:
        _cut_run(table, row, k)
    else:
        size = data.lane_size[lane_of(code)]
        if kind == MOVE_TURN:
            _move_turn(table, row, k, size)
        if kind in (ADD_STOP, MOVE_STOP):
            table.runs[row, k].code |= _any_stop(table, ~code & (1 << size) - 1)
        if kind in (DROP_STOP, MOVE_STOP):
            table.runs[row, k].code ^= quiet_stop(table, a, k)
        keep_finish(data, table, row, k)


@kernel_part
def _any_stop(table: Timetable, stops: int) -> int:
    """One of the set bits."""
    for _ in range(below(table.rng, stop_count(stops))):
        stops &= stops - 1
    return stops & -stops


@kernel_part
def _move_turn(table: Timetable, row: int, k: int, size: int) -> None:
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
def _cut_run(table: Timetable, row: int, k: int) -> None:
    """Into two, that meet at one of its stops."""
    code = table.runs[row, k].code
    stop = _any_stop(table, stops_of(code) ^ 1 << first_stop(code) ^ 1 << last_stop(code))
    table.runs[row, k].code = make_run(lane_of(code), code & 2 * stop - 1)
    insert(table, row, k + 1, code & -stop)


@kernel_part
def _split_run(data: SearchData, table: Timetable, row: int, k: int) -> None:
    """Leave one of its stops to a new express, on any bus."""
    a, code = table.buses[row].slot, table.runs[row, k].code
    stop = _any_stop(table, stops_of(code))
    express = make_run(lane_of(code), stop | _any_stop(table, stops_of(code ^ stop)))
    b, j = gap_for(data, table, express, table.runs[a, k].begin)
    table.runs[row, k].code = code ^ stop
    insert(table, row if a == b else draft(data, table, b), j, express)


@kernel_part
def _pass_stops(data: SearchData, table: Timetable, row: int, k: int, merge: bool) -> None:
    """Between two runs that call at one platform at about the same time."""
    a = table.buses[row].slot
    b, j = neighbour(table, a, k)
    mine, theirs = table.runs[a, k].code, table.runs[b, j].code
    differing = stops_of(mine ^ theirs)
    if lane_of(mine) != lane_of(theirs) or differing == 0:
        table.counts.drafts = 0
        return
    other = row if a == b else draft(data, table, b)
    passed = _any_stop(table, differing) | (_any_stop(table, differing) if coin(table.rng) else 0)
    table.runs[other, j].code = theirs | mine if merge else theirs ^ passed
    table.runs[row, k].code = mine ^ passed
    if merge or not is_run(mine ^ passed):
        make_room(table, row, k, 1, 0)
