"""Takes out the runs and stops that serve nobody, wherever the plan is no worse without them.

One that stays has a use: where a bus may not be held, an empty run may be what brings it to a
later stop after its passengers.
"""

from solver.kernels.compiling import Records, kernel, kernel_part
from solver.kernels.pointers import by_reference
from solver.timetable.changes import keep, try_drafts, undo
from solver.timetable.drafts import (
    cycle_in,
    draft,
    finish_of,
    make_room,
    reach_by,
    set_cycle,
    set_hold,
)
from solver.timetable.rebuilding import is_fragmented, keep_replayed, rebuild
from solver.timetable.replay import keeps_past, replay
from solver.timetable.runs import stops_of
from solver.timetable.search_data import COMBINED, FLEXIBLE, ROUTES, SearchData
from solver.timetable.timetable import Timetable

NOISE = 1e-7
AS_IT_IS, LEAVING_LATER, HELD = range(3)
MOST_AT_ONCE = 6
LEAVE_STEP = 0.01  # minutes: the most that leaving later, or a hold, can miss the old times by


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
        if counts.stale or is_fragmented(table):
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

    # Where another bus calls at the same time, a repeat can go although its last run is busy.
    idle_runs = 0
    for k in range(0 if data.rules.strategy in (FLEXIBLE, ROUTES) else count):
        idle_runs += not _busy_stops(table, slot, k)
    if idle_runs and _drop(data, table, slot, count - step, step, 0):
        return True

    for leg in range(2 if step == 2 else 0):
        busy = 0
        for k in range(leg, count, 2):
            busy |= _busy_stops(table, slot, k)
        if not busy:
            other = first if leg else second
            set_cycle(table, draft(data, table, slot), other, other, count // 2)
            if _no_worse(data, table, 0.0, 0.0):
                return True

    for k in range(count if data.rules.strategy in (FLEXIBLE, ROUTES) else 0):
        busy = _busy_stops(table, slot, k)
        idle = stops_of(table.runs[slot, k].code) & ~busy if data.rules.strategy == FLEXIBLE else 0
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
    """Drop some runs from `k` on, or a stop of run `k`. The bus may then make up the time."""
    bus, after = table.buses[slot], k + runs + (stop != 0)
    may_hold = data.rules.holds and after - runs > 0 and after < bus.count
    for way in range(3 if runs or stop else 0):
        if (way == LEAVING_LATER and not data.rules.timed) or (way == HELD and not may_hold):
            continue
        row = draft(data, table, slot)
        make_room(table, row, k, runs, 0)
        if stop:
            table.runs[row, k].code &= ~stop
        if way == LEAVING_LATER:
            reach_by(data, table, row, bus.count, finish_of(table, slot))
        elif way == HELD:
            set_hold(data, table, row, after - runs, table.runs[slot, after].begin)
        shift = LEAVE_STEP * (way != AS_IT_IS)
        cost_slack = shift * data.depots[bus.depot].per_minute * (way == HELD)
        if _no_worse(data, table, cost_slack, shift * bus.count * data.rules.seats):
            return True
    return False


@kernel_part
def _no_worse(data: SearchData, table: Timetable, cost_slack: float, delay_slack: float) -> bool:
    """Keep the drafts if they are."""
    if not try_drafts(data, table):
        return False
    new, slack = table.score, (cost_slack, delay_slack)
    fine = _matches(table.old_score, (new.unserved, new.late), new.cost, new.delay_sum, slack)
    if fine and data.rules.replayed:
        fine, totals = replay(data, table) and keeps_past(data, table), table.day.totals
        shortfall = totals.unserved, totals.waited_too_long
        cost = totals.cost + new.changed * data.rules.change_price
        fine = fine and _matches(table.exact, shortfall, cost, totals.delay_sum, slack)
    if not fine:
        undo(table)
    elif data.rules.replayed:
        keep_replayed(data, table, 0)
    else:
        keep(table)
    return fine


@kernel_part
def _matches(
    old: Records,
    shortfall: tuple[int, int],
    cost: float,
    delay_sum: float,
    slack: tuple[float, float],
) -> bool:
    return shortfall < (old.unserved, old.late) or (
        shortfall == (old.unserved, old.late)
        and cost <= old.cost * (1 + NOISE) + slack[0]
        and delay_sum <= old.delay_sum * (1 + NOISE) + slack[1]
    )
