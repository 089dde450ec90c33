"""Moves that leave a bus's runs as they are, and so suit every strategy."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.drafts import any_bus, draft, reach_by, set_leave, splice
from solver.local_search.search_data import SearchData
from solver.local_search.timetable import Timetable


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
    """By a step of anything from 0.1 to 20 minutes."""
    slot = any_bus(table)
    step = 0.1 * 200 ** uniform(table.rng)
    leave = table.buses[slot].leave
    if leave == data.depots[table.buses[slot].depot].ready or coin(table.rng):
        step = -step
    set_leave(data, table, draft(data, table, slot), leave - step)
