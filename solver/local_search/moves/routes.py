"""Moves that keep each bus on one of the signed routes: for `routes`."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.selection import any_flow, any_run, light_run, neighbour
from solver.timetable.drafts import (
    NO_SLOT,
    any_bus,
    draft,
    finish_of,
    insert,
    keep_finish,
    make_room,
    near_free_slot,
    reach_by,
    set_hold,
)
from solver.timetable.runs import NO_RUN, lane_of
from solver.timetable.search_data import (
    SearchData,
    origin_of,
    route_of,
    run_for,
    run_minutes,
    way_back,
)
from solver.timetable.timetable import Timetable

(
    LENGTHEN,
    SHORTEN,
    ADD_RUNS,
    DROP_RUNS,
    TURN_RUN,
    CHANGE_ROUTE,
    SWAP_ROUTES,
    HAND_OVER,
    SERVE_FLOW,
    ADD_BUS,
    DROP_BUS,
    ROUTE_MOVES,
) = range(12)


@kernel_part
def route_move(data: SearchData, table: Timetable, kind: int) -> None:
    rng = table.rng
    a, k = light_run(table) if kind == DROP_RUNS else any_run(table)
    if kind == SERVE_FLOW:
        _serve_flow(data, table)
        return
    if kind == ADD_BUS:
        _add_bus(data, table, a)
        return
    row, count = draft(data, table, a), table.buses[a].count
    if kind <= TURN_RUN:
        _edit_runs(data, table, kind, row, k)
    elif kind == CHANGE_ROUTE:
        _put_on(data, table, row, table.routes[below(rng, table.counts.routes)])
    elif kind == SWAP_ROUTES:
        b = neighbour(table, a, k)[0]
        _put_on(data, table, row, route_of(data, table.runs[b, 0].code))
        _put_on(data, table, draft(data, table, b), route_of(data, table.runs[a, 0].code))
    elif kind == HAND_OVER:
        runs, b = min(1 + below(rng, 2), count), neighbour(table, a, count - 1)[0]
        make_room(table, row, count - runs, runs, 0)
        _lengthen(data, table, draft(data, table, b), runs)
    else:
        make_room(table, row, 0, count, 0)


@kernel_part
def _lengthen(data: SearchData, table: Timetable, row: int, runs: int) -> None:
    """Mostly it turns round in service; sometimes it goes back empty."""
    turning = below(table.rng, 4) > 0
    for _ in range(runs):
        count = table.buses[row].count
        last = table.runs[row, count - 1].code
        insert(table, row, count, way_back(data, last) if turning else last)


@kernel_part
def _edit_runs(data: SearchData, table: Timetable, kind: int, row: int, k: int) -> None:
    rng, bus = table.rng, table.buses[row]
    slot, count, runs = bus.slot, bus.count, 1 + below(rng, 2)
    code = table.runs[slot, k].code
    if kind == LENGTHEN:
        _lengthen(data, table, row, runs)
    elif kind == SHORTEN:
        make_room(table, row, max(count - runs, 0), min(runs, count), 0)
    elif kind == ADD_RUNS:
        insert(table, row, k, code if runs == 1 and coin(rng) else way_back(data, code))
        if runs == 2:
            insert(table, row, k, code)
    elif kind == DROP_RUNS:
        runs = min(runs, count - k)
        make_room(table, row, k, runs, 0)
        if k + runs < count and k and coin(rng):
            set_hold(data, table, row, k, table.runs[slot, k + runs].begin)
            return
    else:
        for j in range(k, count if coin(rng) else k + 1):
            table.runs[row, j].code = way_back(data, table.runs[row, j].code)
    keep_finish(data, table, row, k if kind > SHORTEN else count / 3)


@kernel_part
def _put_on(data: SearchData, table: Timetable, row: int, route: int) -> None:
    """Move a bus to another route, with the same directions and about as long a day."""
    bus, back = table.buses[row], way_back(data, route)
    before = run_minutes(data, table.runs[row, 0].code) + bus.pace
    for k in range(bus.count):
        run = table.runs[row, k]
        run.code = back if lane_of(run.code) & 1 else route
    fair = bus.count * before / max(run_minutes(data, route) + bus.pace, 0.1)
    count = int(min(max(fair + 2 * uniform(table.rng) - 0.5, 1), table.runs.shape[1]))
    make_room(table, row, min(count, bus.count), max(bus.count - count, 0), 0)
    _lengthen(data, table, row, count - bus.count)
    if coin(table.rng):
        reach_by(data, table, row, bus.count, finish_of(table, bus.slot))


@kernel_part
def _add_bus(data: SearchData, table: Timetable, like: int) -> None:
    """On any route, for a part of another bus's day."""
    rng = table.rng
    run = table.routes[below(rng, table.counts.routes)]
    run = way_back(data, run) if coin(rng) else run
    slot = near_free_slot(data, table, origin_of(data, run), 4)
    if slot != NO_SLOT:
        row = draft(data, table, slot)
        insert(table, row, 0, run)
        _lengthen(data, table, row, below(rng, table.buses[like].count))
        reach_by(data, table, row, 0, finish_of(table, like) * uniform(rng) ** 3)


@kernel_part
def _serve_flow(data: SearchData, table: Timetable) -> None:
    """Add a run for a flow to the end of a day."""
    flow = any_flow(table)
    for _ in range(6):
        slot = any_bus(table)
        count = table.buses[slot].count
        last = table.runs[slot, count - 1].code
        run = run_for(data, last, flow)
        if run != NO_RUN:
            row = draft(data, table, slot)
            if run == last and coin(table.rng):
                insert(table, row, count, way_back(data, run))
            insert(table, row, table.buses[row].count, run)
            return
