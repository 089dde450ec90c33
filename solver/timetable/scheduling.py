"""Times a bus's runs, and lays out their departures with nobody aboard."""

from solver.kernels.compiling import kernel_part
from solver.model.flows import appeared
from solver.simulation.itineraries import NEW_BUS
from solver.simulation.rules import bus_cost, drive_end, overdue
from solver.timetable.runs import first_stop, is_run, lane_of, stop_count, stops_of
from solver.timetable.search_data import COMBINED, SearchData, end_of, origin_of
from solver.timetable.stop_times import copy_times, time_run
from solver.timetable.timetable import Timetable, departure_key


@kernel_part
def schedule(
    data: SearchData, table: Timetable, row: int, slot: int, start: int, logged: bool
) -> bool:
    """From run `start` on. If `logged`, the log has these very runs. An idle hold is dropped.

    Says no if a run has one stop, the bus finishes too late, or the timetable has no room.
    """
    bus, counts = table.buses[row], table.counts
    depot = data.depots[bus.depot]
    now = table.runs[row, start - 1].end if start else bus.leave
    handling = table.runs[row, start - 1].handling if start else 0.0
    for k in range(start, bus.count):
        run = table.runs[row, k]
        size = data.lane_size[lane_of(run.code)]
        room = min(
            len(table.departures) - counts.departures, (len(table.loads) - counts.loads) // size
        )
        if not is_run(run.code) or room < size:
            return False
        if logged:
            calls = stop_count(run.code)
            run.begin, run.end = table.log[run.call].reach, table.log[run.call + calls - 1].depart
            handling += copy_times(data, table, run.call, calls)
        else:
            deadhead = deadhead_to(data, table, row, k, origin_of(data, run.code))
            run.begin = max(drive_end(data.slowdowns, now, deadhead), run.hold)
            if run.begin > data.rules.limit:
                return False
            handling += time_run(data, table, run, depot.seats)
        if run.hold < run.begin and (bus.changed or depot.standing == NEW_BUS):
            run.hold = 0.0
        run.arrive = table.stop_times[0].arrive
        run.first_departure, run.handling, now = counts.departures, handling, run.end
        lay_out(data, table, run.code, departure_key(0.0, slot, k), depot.seats)
        run.end_departure = counts.departures

    # Everybody gets on and off some bus, so that time is no reason to prefer one plan to another.
    paid_from = depot.ready if depot.on_road else bus.leave
    bus.cost = bus_cost(depot, paid_from, now - handling) if bus.count else 0.0
    bus.cost += bus.changed * data.rules.change_price
    return now <= data.rules.limit or bus.count == 0


@kernel_part
def deadhead_to(data: SearchData, table: Timetable, row: int, k: int, origin: int) -> float:
    """From where a bus is before its run `k`."""
    if k:
        return data.empty[end_of(data, table.runs[row, k - 1].code), origin]
    return data.approach[table.buses[row].depot, origin]


@kernel_part
def conform(data: SearchData, table: Timetable, row: int) -> None:
    """Work out whether a bus is changed. If not, nobody calls its driver, so its times stay too."""
    bus = table.buses[row]
    depot = data.depots[bus.depot]
    bus.changed = 0
    if depot.standing == NEW_BUS:
        return
    differs = bus.count != depot.end_order - depot.first_order
    for k in range(0 if differs else bus.count):
        differs |= data.past.orders[depot.first_order + k].code != table.runs[row, k].code
    bus.changed = differs or depot.cut_short
    if not bus.changed:
        bus.leave = depot.ready if depot.on_road else depot.leave
        for k in range(bus.count):
            table.runs[row, k].hold = data.past.orders[depot.first_order + k].hold
    for k in range(bus.count if bus.changed and not data.rules.holds else 0):
        table.runs[row, k].hold = 0.0


@kernel_part
def is_broken_relay(data: SearchData, table: Timetable, row: int) -> bool:
    """Only a bus that is halfway through a relay may do an odd number of its runs."""
    bus, first, second = table.buses[row], table.runs[row, 0].code, table.runs[row, 1].code
    if data.rules.strategy != COMBINED or bus.count < 2 or first == second:
        return False
    if bus.count & 1 == 0:
        return end_of(data, first) != origin_of(data, second)
    depot = data.depots[bus.depot]
    if not depot.mid_relay:
        return True
    orders, at = data.past.orders, depot.first_order
    return first != orders[at].code or second != orders[at + 1].code


@kernel_part
def lay_out(data: SearchData, table: Timetable, run: int, key: int, seats: int) -> None:
    """Add one run's departures and loads, at `table.stop_times`."""
    counts, lane, stops, times = table.counts, lane_of(run), stops_of(run), table.stop_times
    max_wait, nth = data.rules.max_wait, 0
    while stops & (stops - 1):
        onward = stops & (stops - 1)
        here, index, now = first_stop(stops), counts.departures, times[nth].boarding
        departure = table.departures[index]
        departure.key, departure.bits = departure_key(now, 0, 0) | key, 0
        departure.platform, departure.free = data.places[lane, here].platform, seats
        departure.dirty, departure.live, departure.first_load = False, True, counts.loads

        ahead, hops = onward, 0
        while ahead:
            flow, hops = data.links[lane, here, first_stop(ahead)].flow, hops + 1
            if flow >= 0:
                load = table.loads[counts.loads]
                load.arrive, load.flow = times[nth + hops].arrive, flow
                load.departure, load.alight = index, index + hops
                load.appeared = load.waiting = appeared(data.crowd, flow, now)
                load.overdue = overdue(data.crowd, flow, now, max_wait) if now > max_wait else 0
                load.boarded = load.late = load.trial = 0
                departure.bits |= data.flows[flow].bit
                counts.loads += 1
                counts.work += 2
            ahead &= ahead - 1

        departure.end_load = counts.loads
        counts.departures += 1
        stops, nth = onward, nth + 1
