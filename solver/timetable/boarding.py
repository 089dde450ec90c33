"""Boards passengers again after a change, following its effects only as far as they reach.

A departure needs another look if it is dirty (new, withdrawn, or with other free seats), or if a
flow that it takes has been shifted: served more or less than before, up to that moment.
"""

from solver.kernels.compiling import Records, kernel_part
from solver.model.flows import appearance_sum
from solver.simulation.rules import even_load, seats_for
from solver.timetable.search_data import SHARED_BIT, SearchData
from solver.timetable.timetable import Timetable, penalty, place_in_order


@kernel_part
def mark_dirty(table: Timetable, index: int) -> None:
    departure, counts = table.departures[index], table.counts
    if departure.dirty:
        return
    departure.dirty = True
    platform = table.platforms[departure.platform]
    if platform.dirty == 0 or departure.key < platform.first_dirty_key:
        platform.first_dirty_key = departure.key
    if counts.dirty == 0 or departure.platform < counts.first_dirty_platform:
        counts.first_dirty_platform = departure.platform
    platform.dirty += 1
    counts.dirty += 1


@kernel_part
def settle(data: SearchData, table: Timetable) -> None:
    """Bring every load, and the score, up to date. Effects travel down the lanes."""
    counts = table.counts
    while counts.dirty:
        platform = counts.first_dirty_platform
        counts.first_dirty_platform += 1
        if table.platforms[platform].dirty:
            _settle_platform(data, table, platform)


@kernel_part
def _settle_platform(data: SearchData, table: Timetable, number: int) -> None:
    platform, even = table.platforms[number], data.rules.even
    if even:
        _count_runs(table, number)
    position = start = 0 if even else place_in_order(table, number, platform.first_dirty_key)
    shifted = 0
    while position < platform.size and (platform.dirty or shifted or even):
        index = table.order[number, position]
        position += 1
        departure = table.departures[index]
        if departure.dirty:
            departure.dirty = False
            platform.dirty -= 1
            table.counts.dirty -= 1
        elif not (departure.bits & shifted or even):
            continue
        shifted = _board(data, table, index, shifted)
    table.counts.work += 4 + (position - start) // 4
    if shifted:
        _close_flows(data, table, number)


@kernel_part
def _board(data: SearchData, table: Timetable, index: int, shifted: int) -> int:
    """Board one departure. Returns the bits of the flows that are shifted after it."""
    departure, counts = table.departures[index], table.counts
    free = max(departure.free, 0) if departure.live else 0
    waiting = 0
    for i in range(departure.first_load, departure.end_load):
        load = table.loads[i]
        if load.trial != counts.trial:
            load.trial, row = counts.trial, counts.changed_loads
            table.load_log[row, 0], table.load_log[row, 1] = i, load.waiting
            table.load_log[row, 2], table.load_log[row, 3] = load.boarded, load.late
            counts.changed_loads += 1
        load.waiting -= table.queues[load.flow].shift
        waiting += load.waiting
        if data.rules.even and departure.live:
            free = even_load(waiting, table.queues[load.flow].runs_left, free)
            table.queues[load.flow].runs_left -= 1

    queued = seated = 0
    for i in range(departure.first_load, departure.end_load):
        load = table.loads[i]
        queued += load.waiting
        people = seats_for(queued, waiting, free) - seated
        seated += people
        counts.work += 1
        if load.overdue:
            late = min(max(load.overdue - (load.appeared - load.waiting), 0), people)
            table.score.late += late - load.late
            load.late = late
        more = people - load.boarded
        if more:
            load.boarded = people
            table.score.delay_sum += more * load.arrive
            queue = table.queues[load.flow]
            bit = queue.bit
            queue.shift += more
            shifted = shifted | bit if queue.shift or bit == SHARED_BIT else shifted & ~bit
            for later in range(index + 1, load.alight):
                table.departures[later].free -= more
                mark_dirty(table, later)
    return shifted


@kernel_part
def _count_runs(table: Timetable, platform: int) -> None:
    for position in range(table.platforms[platform].size):
        departure = table.departures[table.order[platform, position]]
        if departure.live and departure.bits:
            table.queues[table.loads[departure.first_load].flow].runs_left += 1


@kernel_part
def _close_flows(data: SearchData, table: Timetable, platform: int) -> None:
    """What is still shifted after the last departure changes how many are served."""
    counts = table.counts
    for i in range(data.first_platform_flow[platform], data.first_platform_flow[platform + 1]):
        flow = data.platform_flows[i]
        queue = table.queues[flow]
        if queue.shift == 0:
            continue
        if queue.trial != counts.trial:
            queue.trial, queue.old_served = counts.trial, queue.served
            table.flow_log[counts.changed_flows] = flow
            counts.changed_flows += 1
        count_served(data, table, table.score, flow, queue.shift)
        queue.served, queue.shift = queue.served + queue.shift, 0


@kernel_part
def count_served(data: SearchData, table: Timetable, score: Records, flow: int, more: int) -> None:
    """Change a score for so many more of a flow served. Their arrivals are counted elsewhere."""
    before = table.queues[flow].served
    score.unserved -= more
    score.delay_sum += appearance_sum(data.crowd, flow, before)
    score.delay_sum -= appearance_sum(data.crowd, flow, before + more)
    score.penalty += penalty(data, table, flow, before + more) - penalty(data, table, flow, before)
