"""Moves that add, drop and replace runs: for `flexible`."""

import math

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.deadheads import CANDIDATES, deadhead_around, gap_for
from solver.local_search.moves.selection import any_flow, any_run, light_run
from solver.timetable.drafts import any_bus, draft, finish_of, insert, keep_finish, make_room
from solver.timetable.runs import lane_of
from solver.timetable.scheduling import deadhead_to
from solver.timetable.search_data import SearchData, origin_of, way_back
from solver.timetable.timetable import Timetable

SERVE_FLOW, ADD_RUN, DROP_RUNS, REPLACE_RUN, REPLACE_PAIR, RUN_MOVES = range(6)


@kernel_part
def run_move(data: SearchData, table: Timetable, kind: int) -> None:
    rng = table.rng
    if kind == SERVE_FLOW:
        _serve_flow(data, table)
        return
    if kind == ADD_RUN:
        run = data.flows[any_flow(table)].run
        slot, k = gap_for(data, table, run, uniform(rng) * finish_of(table, any_bus(table)))
        insert(table, draft(data, table, slot), k, run)
        return
    slot, k = any_run(table) if kind == REPLACE_PAIR else light_run(table)
    two = coin(rng) if kind == DROP_RUNS else kind == REPLACE_PAIR
    row, drop = draft(data, table, slot), min(1 + two, table.buses[slot].count - k)
    make_room(table, row, k, drop, 0)
    if kind != DROP_RUNS:
        run = _run_instead(data, table, slot, k, two)
        insert(table, row, k, run)
        if two:
            insert(table, row, k + 1, way_back(data, run))
    keep_finish(data, table, row, k)


@kernel_part
def _run_instead(data: SearchData, table: Timetable, slot: int, k: int, returns: bool) -> int:
    """In place of run `k`, with little deadhead: a flow's express, or one like the plan's own."""
    least, best = math.inf, table.runs[slot, k].code
    for _ in range(1 + below(table.rng, CANDIDATES)):
        if coin(table.rng):
            run = data.flows[any_flow(table)].run
        else:
            run = table.runs[any_run(table)].code
        if returns:
            minutes = deadhead_to(data, table, slot, k, origin_of(data, run))
        else:
            minutes = deadhead_around(data, table, slot, k, 1, run)
        table.counts.work += 1
        if minutes < least and run != table.runs[slot, k].code:
            least, best = minutes, run
    return best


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
