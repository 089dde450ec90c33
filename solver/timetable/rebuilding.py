"""Works the whole timetable out from its buses' runs."""

from solver.kernels.compiling import Ints, kernel, kernel_part, shared
from solver.kernels.pointers import by_reference
from solver.timetable.boarding import mark_dirty, settle
from solver.timetable.changes import keep, switch_use
from solver.timetable.replay import cut_at_limit, keeps_past, replay, write_log
from solver.timetable.runs import is_run, stop_count
from solver.timetable.scheduling import conform, is_broken_relay, lay_out, schedule
from solver.timetable.search_data import ROUTES, SearchData, route_of
from solver.timetable.solution import HEAD
from solver.timetable.stop_times import copy_times
from solver.timetable.timetable import (
    DRAFTS,
    SLOT_BITS,
    Timetable,
    departure_key,
    penalty,
)


@kernel
def read_solution(data: SearchData, table: Timetable, solution: Ints, routes: Ints) -> None:
    """Make it the plan under search, less any bus that its depot lacks or the rules forbid.

    Under `routes`, buses may take those of the solution, and as many of `routes` as then fit.
    """
    data, table = by_reference(data), by_reference(table)
    for slot in range(table.counts.slots):
        table.buses[slot].count = 0
    at = table.counts.routes = 0
    while at < len(solution):
        depot = data.depots[solution[at]]
        for slot in range(depot.first_slot, depot.end_slot):
            if table.buses[slot].count == 0:
                _read_bus(data, table, slot, solution, at)
                break
        at += HEAD + solution[at + 2]
    for route in routes:
        offer_route(table, route)
    rebuild(data, table)


@kernel_part
def _read_bus(data: SearchData, table: Timetable, slot: int, solution: Ints, at: int) -> None:
    bus, hold = table.buses[slot], 0.0
    depot = data.depots[bus.depot]
    bus.leave = min(max(solution[at + 1] / 100, depot.ready), depot.latest)
    for word in range(at + HEAD, at + HEAD + solution[at + 2]):
        if solution[word] < 0:
            hold = -solution[word] / 100
        elif bus.count < table.runs.shape[1]:
            run = table.runs[slot, bus.count]
            run.code, run.hold, hold = solution[word], hold, 0.0
            bus.count += 1
    if data.rules.strategy == ROUTES and bus.count:
        bus.count *= offer_route(table, route_of(data, table.runs[slot, 0].code))


@kernel_part
def offer_route(table: Timetable, route: int) -> bool:
    """Let buses take a route, if there is room for it. Says whether they may."""
    counts = table.counts
    for known in range(counts.routes):
        if table.routes[known] == route:
            return True
    if counts.routes == len(table.routes):
        return False
    table.routes[counts.routes] = route
    counts.routes += 1
    return True


@kernel_part
def rebuild(data: SearchData, table: Timetable) -> None:
    """A bus that does not fit the rules stays home. After a replay, it only loses its late runs."""
    counts = table.counts
    counts.drafts = counts.next_to_prune = counts.pruned_buses = 0
    while data.rules.replayed:
        _make_playable(data, table)
        if not replay(data, table):
            cut_at_limit(data, table)
        elif lay_out_all(data, table):
            break
    else:
        lay_out_all(data, table)


@kernel_part
def keep_replayed(data: SearchData, table: Timetable, most_unlogged: int) -> None:
    """Keep the drafts that have just been replayed.

    The timetable is laid out anew after so many changes, or once it is wrong about who is short.
    """
    counts, score, exact = table.counts, table.score, table.exact
    keep(table)
    _take_exact(data, table)
    counts.stale, counts.unlogged = 0, counts.unlogged + 1
    wrong = score.unserved != exact.unserved or (score.late > 0) != (exact.late > 0)
    if (wrong or counts.unlogged > most_unlogged) and not lay_out_all(data, table):
        rebuild(data, table)


@kernel_part
def _make_playable(data: SearchData, table: Timetable) -> None:
    room, sent = len(table.departures), 0
    for slot in range(table.counts.slots):
        bus, departures, whole = table.buses[slot], 0, True
        bus.count = 1 if is_broken_relay(data, table, slot) else bus.count
        for k in range(bus.count):
            departures += stop_count(table.runs[slot, k].code) - 1
            whole &= is_run(table.runs[slot, k].code)
        new = bus.count > 0 and not data.depots[bus.depot].on_road
        if whole and departures <= room and sent + new <= data.rules.most_sent:
            room, sent = room - departures, sent + new
        else:
            bus.count = 0
        conform(data, table, slot)


@kernel_part
def lay_out_all(data: SearchData, table: Timetable) -> bool:
    """Where plans are replayed, this one must just have been. Says whether every bus fitted."""
    counts, score, whole = table.counts, table.score, True
    _clear(data, table)
    if data.rules.replayed:
        write_log(data, table)
        _lay_out_pinned(data, table)
    for slot in range(counts.slots):
        bus = table.buses[slot]
        if not _admit(data, table, slot):
            bus.count, whole = 0, False
            _admit(data, table, slot)
        if bus.count:
            switch_use(table, slot)
            score.sent += not data.depots[bus.depot].on_road
        score.cost += bus.cost
        score.changed += bus.changed
        counts.runs += bus.count
    for number in range(len(table.platforms)):
        _sort_platform(table, number)
    counts.live_departures, counts.live_loads = counts.departures, counts.loads
    counts.trial += 1
    counts.changed_loads = counts.changed_flows = 0
    counts.work += 8 * counts.departures
    settle(data, table)
    if data.rules.replayed:
        _take_exact(data, table)
    reprice(data, table)
    return whole


@kernel_part
def _clear(data: SearchData, table: Timetable) -> None:
    counts, score = table.counts, table.score
    counts.used = counts.runs = counts.drafts = counts.departures = counts.loads = 0
    counts.stale = counts.unlogged = 0
    score.cost = score.delay_sum = score.penalty = 0.0
    score.unserved = score.late = score.sent = score.changed = 0
    for flow in range(len(table.queues)):
        table.queues[flow].served = 0
        score.unserved += data.flows[flow].passengers
    for number in range(len(table.platforms)):
        table.platforms[number].size = 0
    for slot in range(counts.slots):
        table.ranking[slot] = table.buses[slot].rank = slot


@kernel_part
def _take_exact(data: SearchData, table: Timetable) -> None:
    score, exact, totals = table.score, table.exact, table.day.totals
    score.cost = exact.cost = totals.cost + score.changed * data.rules.change_price
    score.delay_sum = exact.delay_sum = totals.delay_sum
    exact.unserved, exact.late = totals.unserved, totals.waited_too_long
    for flow in range(len(table.queues)):
        table.queues[flow].exact_served = replay_served(data, table, flow)
    table.counts.lawful = score.changed <= data.rules.max_changes and keeps_past(data, table)


@kernel_part
def replay_served(data: SearchData, table: Timetable, flow: int) -> int:
    return table.day.flows[flow].taken - data.past.gone[flow]


@kernel_part
def _lay_out_pinned(data: SearchData, table: Timetable) -> None:
    """The fixed runs that still take people on. Their slots lie past the drafts."""
    counts = table.counts
    for pinned in data.past.pinned:
        first, call = counts.departures, table.first_call[pinned.depot] + pinned.call
        copy_times(data, table, call, stop_count(pinned.code))
        key = departure_key(0.0, min(counts.slots + DRAFTS + pinned.depot, (1 << SLOT_BITS) - 1), 0)
        lay_out(data, table, pinned.code, key, data.depots[pinned.depot].seats)
        for index in range(first, counts.departures):
            table.departures[index].free -= data.past.aboard[pinned.first_aboard + index - first]
        _list_from(table, first)


@kernel_part
def _admit(data: SearchData, table: Timetable, slot: int) -> bool:
    counts, bus = table.counts, table.buses[slot]
    departures, loads = counts.departures, counts.loads
    new = bus.count > 0 and not data.depots[bus.depot].on_road
    fits = table.score.sent + new <= data.rules.most_sent
    fits = fits and schedule(data, table, slot, slot, 0, data.rules.replayed)
    for index in range(departures, counts.departures):
        size = table.platforms[table.departures[index].platform].size
        fits = fits and size + counts.departures - departures <= table.order.shape[1]
    if not fits:
        counts.departures, counts.loads = departures, loads
    _list_from(table, departures)
    return fits


@kernel_part
def _list_from(table: Timetable, first: int) -> None:
    for index in range(first, table.counts.departures):
        number = table.departures[index].platform
        table.order[number, table.platforms[number].size] = index
        table.platforms[number].size += 1
        mark_dirty(table, index)


@kernel_part
def _sort_platform(table: Timetable, number: int) -> None:
    """Shell sort, because kernels cannot allocate."""
    size = gap = table.platforms[number].size
    while gap > 1:
        gap = max(gap * 2 // 5, 1)
        for end in range(gap, size):
            index, at = table.order[number, end], end
            key = table.departures[index].key
            while at >= gap and table.departures[table.order[number, at - gap]].key > key:
                table.order[number, at] = table.order[number, at - gap]
                at -= gap
            table.order[number, at] = index


@kernel_part
def reprice(data: SearchData, table: Timetable) -> None:
    table.score.penalty = 0.0
    for flow in range(len(table.queues)):
        table.score.penalty += penalty(data, table, flow, table.queues[flow].served)


@kernel_part
def is_fragmented(table: Timetable) -> bool:
    """Whether kept changes have left so many dead departures that it pays to `rebuild`."""
    counts = table.counts
    dead = counts.departures - counts.live_departures
    many = dead > 2 * counts.live_departures + 1024
    crowded = is_crowded(table, counts.departures, counts.loads)
    return many or (crowded and 8 * dead > counts.departures)


@shared
def is_crowded(table: Timetable, departures: int, loads: int) -> bool:
    return bool(4 * loads > 3 * len(table.loads) or 4 * departures > 3 * len(table.departures))
