"""Moves that leave a bus's runs as they are, and so suit every strategy."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.selection import any_flow
from solver.timetable.drafts import any_bus, draft, reach_by, set_hold, set_leave, splice
from solver.timetable.runs import first_stop, lane_of
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable, minute_of, slot_and_run


@kernel_part
def change_depot(data: SearchData, table: Timetable) -> None:
    """Swap orders with a bus of another depot, which may have had none."""
    a, b = any_bus(table), below(table.rng, table.counts.slots)
    if table.buses[a].depot == table.buses[b].depot:
        return
    on_time = coin(table.rng)
    for giver, taker in ((a, b), (b, a)):
        row = draft(data, table, taker)
        splice(table, row, 0, table.buses[row].count, giver, 0, table.buses[giver].count)
        if on_time or table.buses[giver].leave > data.depots[table.buses[giver].depot].ready:
            reach_by(data, table, row, 0, table.runs[giver, 0].begin)
        else:
            set_leave(data, table, row, 0.0)


@kernel_part
def shift_leave(data: SearchData, table: Timetable) -> None:
    slot = any_bus(table)
    step = _any_step(table)
    leave = table.buses[slot].leave
    if leave == data.depots[table.buses[slot].depot].ready or coin(table.rng):
        step = -step
    set_leave(data, table, draft(data, table, slot), leave - step)


@kernel_part
def shift_hold(data: SearchData, table: Timetable) -> None:
    """Hold a bus before one of its runs, hold it for more or less, or let it go."""
    rng, slot = table.rng, any_bus(table)
    count = table.buses[slot].count
    if count == 1:
        return
    k = 1 + below(rng, count - 1)
    for later in range(k, count if coin(rng) else 0):
        k = later if table.runs[slot, later].hold else k
    run, step = table.runs[slot, k], _any_step(table)
    step = -step if run.hold and below(rng, 3) else step
    set_hold(data, table, draft(data, table, slot), k, run.begin + step)


@kernel_part
def wait_for_the_last(data: SearchData, table: Timetable) -> None:
    """Put off one of a flow's last departures until its last passenger has appeared."""
    flow = any_flow(table)
    about, skip = data.flows[flow], below(table.rng, 3)
    platform = data.places[lane_of(about.run), first_stop(about.run)].platform
    for position in range(table.platforms[platform].size - 1, -1, -1):
        departure = table.departures[table.order[platform, position]]
        slot, k = slot_and_run(departure.key)
        if not departure.bits & about.bit or slot >= table.counts.slots:
            continue
        if skip == 0:
            wait = about.last_appearance - minute_of(departure.key)
            row = draft(data, table, slot)
            if k and data.rules.holds and (wait < 0 or coin(table.rng)):
                set_hold(data, table, row, k, table.runs[slot, k].begin + wait)
            else:
                set_leave(data, table, row, table.buses[slot].leave + wait)
            return
        skip -= 1


@kernel_part
def _any_step(table: Timetable) -> float:
    """Anything from 0.1 to 20 minutes."""
    return 0.1 * 200 ** uniform(table.rng)
