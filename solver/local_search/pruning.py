"""Takes out the runs and stops that serve nobody, wherever the plan is no worse without them.

One that stays has a use: a bus never waits, so an empty run may be what brings it to a later
stop after its passengers.
"""

from solver.kernels.compiling import kernel, kernel_part
from solver.kernels.pointers import by_reference
from solver.local_search.changes import keep, try_drafts, undo
from solver.local_search.drafts import cycle_in, draft, finish_of, make_room, reach_by, set_cycle
from solver.local_search.runs import stops_of
from solver.local_search.search_data import COMBINED, FLEXIBLE, SearchData
from solver.local_search.solution import is_fragmented, rebuild
from solver.local_search.timetable import Timetable

NOISE = 1e-7
MOST_AT_ONCE = 6
LEAVE_STEP = 0.01  # minutes: the most that leaving later can miss the old times by


@kernel
def prune(data: SearchData, table: Timetable, work_limit: int) -> bool:
    """Returns whether it is done; if not, call again."""
    return prune_on(by_reference(data), by_reference(table), work_limit)


@kernel_part
def prune_on(data: SearchData, table: Timetable, work_limit: int) -> bool:
    """It looks at the buses in turn, until it has passed them all without a change."""
    counts = table.counts
    while counts.pruned_buses < counts.slots:
        if counts.work >= work_limit:
            return False
        if is_fragmented(table):
            rebuild(data, table)
        slot = counts.next_to_prune
        if table.buses[slot].count and _prune_bus(data, table, slot):
            counts.pruned_buses = 0
        else:
            counts.pruned_buses += 1
            counts.next_to_prune = (slot + 1) % counts.slots
    return True


@kernel_part
def _prune_bus(data: SearchData, table: Timetable, slot: int) -> bool:
    """Makes one change at most."""
    count = table.buses[slot].count
    table.counts.work += count
    first, second = cycle_in(table, slot)
    step = 2 if data.rules.strategy == COMBINED and first != second else 1
    head = tail = 0
    while tail < count and not _busy_stops(table, slot, count - 1 - tail):
        tail += 1
    while head < count and not _busy_stops(table, slot, head):
        head += 1
    head, tail = head - head % step, tail - tail % step
    if _drop(data, table, slot, count - tail, tail, 0) or _drop(data, table, slot, 0, head, 0):
        return True

    for leg in range(2 if step == 2 else 0):
        busy = 0
        for k in range(leg, count, 2):
            busy |= _busy_stops(table, slot, k)
        if not busy:
            other = first if leg else second
            set_cycle(table, draft(data, table, slot), other, other, count // 2)
            if _no_worse(data, table, 0.0):
                return True

    for k in range(count if data.rules.strategy == FLEXIBLE else 0):
        busy = _busy_stops(table, slot, k)
        idle = stops_of(table.runs[slot, k].code) & ~busy
        for end in range(k, min(k + MOST_AT_ONCE, count)):  # out and back may only go together
            if _busy_stops(table, slot, end):
                break
            if _drop(data, table, slot, k, end + 1 - k, 0):
                return True
        while idle:
            if _drop(data, table, slot, k, 0, idle & -idle):
                return True
            idle &= idle - 1
    return False


@kernel_part
def _busy_stops(table: Timetable, slot: int, k: int) -> int:
    """The stops of a run at which somebody gets on or off."""
    run, nth = table.runs[slot, k], 0
    for index in range(run.first_departure, run.end_departure):
        departure = table.departures[index]
        for i in range(departure.first_load, departure.end_load):
            if table.loads[i].boarded:
                nth |= 1 << (index - int(run.first_departure))
                nth |= 1 << (int(table.loads[i].alight) - int(run.first_departure))
    busy, stops = 0, stops_of(run.code)
    while nth:
        busy |= stops & -stops if nth & 1 else 0
        nth, stops = nth >> 1, stops & (stops - 1)
    return busy


@kernel_part
def _drop(data: SearchData, table: Timetable, slot: int, k: int, runs: int, stop: int) -> bool:
    """Drop some runs from `k` on, or a stop of run `k`: as it is, or leaving later to make up."""
    bus = table.buses[slot]
    for later in range(1 + data.rules.timed if runs or stop else 0):
        row = draft(data, table, slot)
        make_room(table, row, k, runs, 0)
        table.runs[row, k].code &= ~stop
        if later:
            reach_by(data, table, row, bus.count, finish_of(table, slot))
        if _no_worse(data, table, later * LEAVE_STEP * bus.count * data.rules.seats):
            return True
    return False


@kernel_part
def _no_worse(data: SearchData, table: Timetable, delay_slack: float) -> bool:
    if not try_drafts(data, table):
        return False
    new, old = table.score, table.old_score
    if new.unserved < old.unserved or (
        new.unserved == old.unserved
        and new.cost <= old.cost * (1 + NOISE)
        and new.delay_sum <= old.delay_sum * (1 + NOISE) + delay_slack
    ):
        keep(table)
        return True
    undo(table)
    return False
