"""Trying drafted buses in place of the real ones, then keeping or undoing that."""

from solver.kernels.compiling import Records, kernel_part
from solver.timetable.boarding import mark_dirty, settle
from solver.timetable.scheduling import conform, is_broken_relay, schedule
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable, copy_score, place_in_order


@kernel_part
def try_drafts(data: SearchData, table: Timetable) -> bool:
    """Update the score as if the drafts were real. Says whether it did.

    Drafts that break a rule, or change nothing, are dropped. After a yes,
    the caller must `keep` or `undo`.
    """
    if not schedule_drafts(data, table):
        return False
    board_drafts(data, table)
    return True


@kernel_part
def schedule_drafts(data: SearchData, table: Timetable) -> bool:
    """The first half of `try_drafts`. After a yes, the caller must board them or drop them."""
    counts, score = table.counts, table.score
    counts.old_departures, counts.old_loads = counts.departures, counts.loads
    counts.work += 12
    fits, differs = counts.drafts_fit, False
    cost, sent, changed = score.cost, score.sent, score.changed
    for draft in range(counts.slots, counts.slots + counts.drafts if fits else 0):
        new = table.buses[draft]
        old = table.buses[new.slot]
        conform(data, table, draft)
        _find_kept(table, draft)
        differs |= new.kept < max(new.count, old.count)
        fits = fits and not (data.rules.replayed and is_broken_relay(data, table, draft))
        fits = fits and schedule(data, table, draft, new.slot, new.kept, False)
        sent += 0 if data.depots[new.depot].on_road else (new.count > 0) - (old.count > 0)
        cost += new.cost - old.cost
        changed += new.changed - old.changed
    fits = fits and differs and changed <= max(data.rules.max_changes, score.changed)
    added = counts.departures - counts.old_departures
    for index in range(counts.old_departures, counts.departures):
        size = table.platforms[table.departures[index].platform].size
        fits = fits and size + added <= table.order.shape[1]
    if not fits or sent > data.rules.most_sent:
        drop_drafts(table)
        return False
    table.drafted.cost, table.drafted.sent, table.drafted.changed = cost, sent, changed
    return True


@kernel_part
def drop_drafts(table: Timetable) -> None:
    counts = table.counts
    counts.departures, counts.loads, counts.drafts = counts.old_departures, counts.old_loads, 0


@kernel_part
def board_drafts(data: SearchData, table: Timetable) -> None:
    counts, score, drafted = table.counts, table.score, table.drafted
    counts.trial += 1
    counts.changed_loads = counts.changed_flows = 0
    counts.work += 8 * (counts.departures - counts.old_departures)
    copy_score(score, table.old_score)
    score.cost, score.sent, score.changed = drafted.cost, drafted.sent, drafted.changed
    for index in range(counts.old_departures, counts.departures):
        _enlist(table, index)
    for draft in range(counts.slots, counts.slots + counts.drafts):
        new = table.buses[draft]
        for k in range(new.kept, table.buses[new.slot].count):
            run = table.runs[new.slot, k]
            for index in range(run.first_departure, run.end_departure):
                table.departures[index].live = False
                mark_dirty(table, index)
    settle(data, table)


@kernel_part
def _find_kept(table: Timetable, draft: int) -> None:
    new = table.buses[draft]
    old, new.kept = table.buses[new.slot], 0
    while new.leave == old.leave and new.kept < min(new.count, old.count):
        mine, theirs = table.runs[draft, new.kept], table.runs[new.slot, new.kept]
        if mine.code != theirs.code or mine.hold != theirs.hold:
            return
        mine.begin, mine.end, mine.handling = theirs.begin, theirs.end, theirs.handling
        new.kept += 1


@kernel_part
def keep(table: Timetable) -> None:
    counts = table.counts
    counts.stale += counts.replayed
    counts.live_departures += counts.departures - counts.old_departures
    counts.live_loads += counts.loads - counts.old_loads
    for draft in range(counts.slots, counts.slots + counts.drafts):
        new = table.buses[draft]
        old = table.buses[new.slot]
        for k in range(new.kept, old.count):
            run = table.runs[new.slot, k]
            for index in range(run.first_departure, run.end_departure):
                departure = table.departures[index]
                counts.live_departures -= 1
                counts.live_loads -= int(departure.end_load) - int(departure.first_load)
                _delist(table, index)
        for k in range(new.kept, new.count):
            table.runs[new.slot, k] = table.runs[draft, k]
        if (new.count > 0) != (old.count > 0):
            switch_use(table, new.slot)
        counts.runs += new.count - old.count
        old.leave, old.cost, old.count = new.leave, new.cost, new.count
        old.changed = new.changed
    counts.drafts = 0


@kernel_part
def undo(table: Timetable) -> None:
    counts = table.counts
    for row in range(counts.changed_loads):
        load = table.loads[table.load_log[row, 0]]
        more = load.boarded - table.load_log[row, 2]
        if more:
            for later in range(load.departure + 1, load.alight):
                table.departures[later].free += more
        load.waiting, load.boarded = table.load_log[row, 1], table.load_log[row, 2]
        load.late = table.load_log[row, 3]
    for row in range(counts.changed_flows):
        queue = table.queues[table.flow_log[row]]
        queue.served = queue.old_served
    for index in range(counts.old_departures, counts.departures):
        _delist(table, index)
    for draft in range(counts.slots, counts.slots + counts.drafts):
        new = table.buses[draft]
        for k in range(new.kept, table.buses[new.slot].count):
            run = table.runs[new.slot, k]
            for index in range(run.first_departure, run.end_departure):
                table.departures[index].live = True
    copy_score(table.old_score, table.score)
    drop_drafts(table)


@kernel_part
def _enlist(table: Timetable, index: int) -> None:
    """Put a new departure in its platform's order, and see whom it finds waiting."""
    departure = table.departures[index]
    number = departure.platform
    platform = table.platforms[number]
    position = place_in_order(table, number, departure.key)
    for later in range(platform.size, position, -1):
        table.order[number, later] = table.order[number, later - 1]
    table.order[number, position] = index
    table.counts.work += (platform.size - position) // 8
    platform.size += 1
    for i in range(departure.first_load, departure.end_load):
        table.loads[i].waiting -= _taken_before(table, departure, position, table.loads[i].flow)
    mark_dirty(table, index)


@kernel_part
def _taken_before(table: Timetable, departure: Records, position: int, flow: int) -> int:
    bit = table.queues[flow].bit
    for earlier in range(position - 1, -1, -1):
        other = table.departures[table.order[departure.platform, earlier]]
        if other.bits & bit:
            for i in range(other.first_load, other.end_load):
                load = table.loads[i]
                if load.flow == flow:
                    return load.appeared - load.waiting + load.boarded
    return 0


@kernel_part
def _delist(table: Timetable, index: int) -> None:
    number = table.departures[index].platform
    platform = table.platforms[number]
    platform.size -= 1
    position, carried = platform.size, table.order[number, platform.size]
    while carried != index:
        position -= 1
        carried, table.order[number, position] = table.order[number, position], carried


@kernel_part
def switch_use(table: Timetable, slot: int) -> None:
    """Move a slot between the used and the unused part of the ranking."""
    counts, bus = table.counts, table.buses[slot]
    joining = bus.rank >= counts.used
    border = counts.used if joining else counts.used - 1
    other = table.ranking[border]
    table.ranking[bus.rank], table.ranking[border] = other, slot
    table.buses[other].rank, bus.rank = bus.rank, border
    counts.used += 1 if joining else -1
