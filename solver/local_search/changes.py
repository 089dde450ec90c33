"""Trying drafted buses in place of the real ones, then keeping or undoing that."""

from solver.kernels.compiling import Records, kernel_part
from solver.local_search.boarding import mark_dirty, settle
from solver.local_search.runs import first_stop, is_run, lane_of, stops_of
from solver.local_search.search_data import SearchData, end_of, origin_of
from solver.local_search.timetable import Timetable, departure_key, place_in_order
from solver.model.flows import appeared


@kernel_part
def try_drafts(data: SearchData, table: Timetable) -> bool:
    """Update the score as if the drafts were real. If they break a rule, drop them and say no.

    After a yes, the caller must `keep` or `undo`.
    """
    counts = table.counts
    counts.old_departures, counts.old_loads = counts.departures, counts.loads
    counts.work += 12
    fits, used, cost = counts.drafts_fit and counts.drafts > 0, counts.used, table.score.cost
    for draft in range(counts.slots, counts.slots + counts.drafts):
        new = table.buses[draft]
        old = table.buses[new.slot]
        new.kept = 0
        while (
            new.leave == old.leave
            and new.kept < min(new.count, old.count)
            and table.runs[draft, new.kept].code == table.runs[new.slot, new.kept].code
        ):
            table.runs[draft, new.kept].end = table.runs[new.slot, new.kept].end
            new.kept += 1
        fits = fits and schedule(data, table, draft, new.slot, new.kept)
        used += (new.count > 0) - (old.count > 0)
        cost += new.cost - old.cost
    added = counts.departures - counts.old_departures
    for index in range(counts.old_departures, counts.departures):
        size = table.platforms[table.departures[index].platform].size
        fits = fits and size + added <= table.order.shape[1]
    if not fits or used > data.rules.max_buses:
        counts.departures, counts.loads, counts.drafts = counts.old_departures, counts.old_loads, 0
        return False

    counts.trial += 1
    counts.changed_loads = counts.changed_flows = 0
    counts.work += 8 * added
    _copy_score(table.score, table.old_score)
    table.score.cost = cost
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
    return True


@kernel_part
def keep(table: Timetable) -> None:
    counts = table.counts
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
    _copy_score(table.old_score, table.score)
    counts.departures, counts.loads, counts.drafts = counts.old_departures, counts.old_loads, 0


@kernel_part
def schedule(data: SearchData, table: Timetable, row: int, slot: int, start: int) -> bool:
    """Time a bus's runs from `start` on, and lay out their departures, with nobody aboard.

    Says no if a run has one stop, the bus finishes too late, or the timetable has no room.
    """
    bus, counts = table.buses[row], table.counts
    depot = data.depots[bus.depot]
    now = table.runs[row, start - 1].end if start else bus.leave
    for k in range(start, bus.count):
        run = table.runs[row, k]
        size = data.lane_size[lane_of(run.code)]
        room = min(
            len(table.departures) - counts.departures, (len(table.loads) - counts.loads) // size
        )
        if not is_run(run.code) or room < size:
            return False
        if k:
            now += data.empty[end_of(data, table.runs[row, k - 1].code), origin_of(data, run.code)]
        else:
            now += data.approach[bus.depot, origin_of(data, run.code)]
        if now > data.rules.limit:
            return False
        run.begin, run.first_departure = now, counts.departures
        now = _lay_out(data, table, run.code, now, departure_key(0.0, slot, k), depot.seats)
        run.end, run.end_departure = now, counts.departures
    bus.cost = depot.dispatch + depot.per_minute * (now - bus.leave) if bus.count else 0.0
    return now <= data.rules.limit or bus.count == 0


@kernel_part
def _lay_out(
    data: SearchData, table: Timetable, run: int, now: float, key: int, seats: int
) -> float:
    """Add one run's departures and loads. Returns when it ends."""
    counts, lane, stops = table.counts, lane_of(run), stops_of(run)
    while stops & (stops - 1):
        onward = stops & (stops - 1)
        here, index = first_stop(stops), counts.departures
        now += data.rules.dwell
        departure = table.departures[index]
        departure.key, departure.bits = departure_key(now, 0, 0) | key, 0
        departure.platform, departure.free = data.places[lane, here].platform, seats
        departure.dirty, departure.live, departure.first_load = False, True, counts.loads

        arrive, previous, ahead, alight = now, here, onward, index
        while ahead:
            there = first_stop(ahead)
            arrive += data.links[lane, previous, there].minutes
            alight += 1
            flow = data.links[lane, here, there].flow
            if flow >= 0:
                load = table.loads[counts.loads]
                load.arrive, load.flow, load.departure, load.alight = arrive, flow, index, alight
                load.appeared = load.waiting = appeared(data.crowd, flow, now)
                load.boarded = load.trial = 0
                departure.bits |= data.flows[flow].bit
                counts.loads += 1
                counts.work += 2
            arrive += data.rules.dwell
            previous, ahead = there, ahead & (ahead - 1)

        departure.end_load = counts.loads
        counts.departures += 1
        now += data.links[lane, here, first_stop(onward)].minutes
        stops = onward
    return now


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


@kernel_part
def _copy_score(source: Records, target: Records) -> None:
    target.cost, target.delay_sum = source.cost, source.delay_sum
    target.penalty, target.unserved = source.penalty, source.unserved
