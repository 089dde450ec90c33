"""Editing copies of buses, which `changes.try_drafts` then tries."""

import math

from solver.kernels.compiling import Records, kernel_part
from solver.kernels.random_numbers import below, uniform
from solver.timetable.search_data import SearchData, end_of, origin_of, run_minutes
from solver.timetable.stop_times import UNKNOWN
from solver.timetable.timetable import Timetable

NO_SLOT = -1


@kernel_part
def draft(data: SearchData, table: Timetable, slot: int) -> int:
    """Start a copy of the bus in a slot, used or not. Returns its row."""
    counts = table.counts
    row = counts.slots + counts.drafts
    counts.drafts_fit = counts.drafts_fit or counts.drafts == 0
    for other in range(counts.slots, row):
        counts.drafts_fit = counts.drafts_fit and table.buses[other].slot != slot
    counts.drafts += 1
    new, old = table.buses[row], table.buses[slot]
    new.slot, new.depot, new.count = slot, old.depot, old.count
    new.leave = old.leave if old.count else data.depots[old.depot].ready
    new.pace = old.pace if old.count and old.pace else counts.pace
    for k in range(old.count):
        copy_run(table.runs[slot, k], table.runs[row, k])
    return row


@kernel_part
def copy_run(source: Records, target: Records) -> None:
    target.code, target.hold, target.call = source.code, source.hold, source.call


@kernel_part
def _new_run(target: Records, code: int) -> None:
    target.code, target.hold, target.call = code, 0.0, UNKNOWN


@kernel_part
def make_room(table: Timetable, row: int, at: int, drop: int, add: int) -> bool:
    """Replace `drop` runs with places for `add`. If the bus cannot hold them, the drafts fail."""
    bus, runs, grow = table.buses[row], table.runs, add - drop
    if bus.count + grow > runs.shape[1]:
        table.counts.drafts_fit = False
        return False
    for step in range(bus.count - at - drop):
        k = bus.count - 1 - step if grow > 0 else at + drop + step
        copy_run(runs[row, k], runs[row, k + grow])
    bus.count += grow
    return True


@kernel_part
def splice(table: Timetable, row: int, at: int, drop: int, slot: int, start: int, add: int) -> None:
    """Replace `drop` runs of a draft with `add` runs of a real bus."""
    if make_room(table, row, at, drop, add):
        for k in range(add):
            copy_run(table.runs[slot, start + k], table.runs[row, at + k])


@kernel_part
def insert(table: Timetable, row: int, at: int, run: int) -> None:
    if make_room(table, row, at, 0, 1):
        _new_run(table.runs[row, at], run)


@kernel_part
def set_cycle(table: Timetable, row: int, first: int, second: int, count: int) -> None:
    """Give a draft `count` runs, alternating between two."""
    had = table.buses[row].count
    if make_room(table, row, 0, had, max(count, 0)):
        for k in range(count):
            code = second if k & 1 else first
            if k >= had or table.runs[row, k].code != code:
                _new_run(table.runs[row, k], code)


@kernel_part
def cycle_in(table: Timetable, row: int) -> tuple[int, int]:
    """The first two runs of a bus, or its only run twice."""
    return table.runs[row, 0].code, table.runs[row, min(table.buses[row].count - 1, 1)].code


@kernel_part
def set_leave(data: SearchData, table: Timetable, row: int, minute: float) -> None:
    """No earlier than `minute`, and never before the depot is ready."""
    bus = table.buses[row]
    minute = min(max(minute, 0.0), data.rules.limit) if data.rules.timed else 0.0
    depot = data.depots[bus.depot]
    bus.leave = min(max(_on_grid(minute), depot.ready), depot.latest)


@kernel_part
def set_hold(data: SearchData, table: Timetable, row: int, k: int, minute: float) -> None:
    """Have run `k` begin no earlier than `minute`, if holds are allowed. Not for the first run."""
    if data.rules.holds and 0 < k < table.buses[row].count:
        table.runs[row, k].hold = _on_grid(min(max(minute, 0.0), data.rules.limit))


@kernel_part
def _on_grid(minute: float) -> float:
    return math.ceil(minute * 100 - 1e-6) / 100


@kernel_part
def reach_by(data: SearchData, table: Timetable, row: int, run: int, minute: float) -> None:
    """Leave so as to reach the start of a run at that minute, or the last stop if there is none."""
    bus = table.buses[row]
    if not data.rules.timed or bus.count == 0 or not table.counts.drafts_fit:
        return
    minute -= data.approach[bus.depot, origin_of(data, table.runs[row, 0].code)]
    for k in range(min(run, bus.count)):
        code = table.runs[row, k].code
        minute -= run_minutes(data, code) + bus.pace
        if k + 1 < bus.count:
            minute -= data.empty[end_of(data, code), origin_of(data, table.runs[row, k + 1].code)]
    set_leave(data, table, row, minute)


@kernel_part
def keep_finish(data: SearchData, table: Timetable, row: int, k: float) -> None:
    """After a change at an early run `k`, a draft may keep the end of its day, not its start."""
    bus = table.buses[row]
    if data.rules.timed and uniform(table.rng) * table.buses[bus.slot].count > 2 * k:
        reach_by(data, table, row, bus.count, finish_of(table, bus.slot))


@kernel_part
def finish_of(table: Timetable, slot: int) -> float:
    return table.runs[slot, table.buses[slot].count - 1].end


@kernel_part
def any_bus(table: Timetable) -> int:
    return table.ranking[below(table.rng, table.counts.used)]


@kernel_part
def free_slot(data: SearchData, table: Timetable, depot: int) -> int:
    for slot in range(data.depots[depot].first_slot, data.depots[depot].end_slot):
        if table.buses[slot].count == 0:
            return slot
    return NO_SLOT


@kernel_part
def near_free_slot(data: SearchData, table: Timetable, station: int, tries: int) -> int:
    """Of some unused buses drawn at random, the one that reaches a station first."""
    counts, best, earliest = table.counts, NO_SLOT, math.inf
    spare = counts.slots - counts.used
    for i in range(min(tries, spare)):
        slot = table.ranking[counts.used + (i if tries >= spare else below(table.rng, spare))]
        depot = table.buses[slot].depot
        minute = data.depots[depot].ready + data.approach[depot, station]
        if minute < earliest:
            best, earliest = slot, minute
    return best
