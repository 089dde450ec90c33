"""Has the simulator play the plan under search, and keeps the log that estimates start from."""

import math

from solver.kernels.compiling import kernel_part
from solver.kernels.pointers import by_reference
from solver.simulation.events import play_buses
from solver.simulation.itineraries import NEW_BUS
from solver.timetable.orders import write_orders
from solver.timetable.runs import first_stop, lane_of, stop_count, stops_of
from solver.timetable.search_data import COMBINED, SearchData, run_minutes
from solver.timetable.solution import write_solution
from solver.timetable.supply import FUTURE
from solver.timetable.timetable import Timetable


@kernel_part
def replay(data: SearchData, table: Timetable) -> bool:
    """Play the plan, with any drafts in place, into `table.day`. Says if it ends in time."""
    orders, day = by_reference(table.orders), by_reference(table.day)
    size = write_solution(table, table.words, 0)
    buses = write_orders(data, table.words, size, orders, table.first_call)
    play_buses(by_reference(data.street), orders, day, buses)
    table.counts.work += day.totals.work // 2 + table.counts.slots
    fixed = data.past.fixed
    for bus in range(buses if day.totals.finish > data.rules.limit else 0):
        own, free_runs = orders.standing[bus], orders.first_run[bus + 1] - orders.first_run[bus]
        free_runs -= 0 if own == NEW_BUS else fixed.first_run[own + 1] - fixed.first_run[own]
        if free_runs and day.buses[bus].finish > data.rules.limit:
            return False
    return True


@kernel_part
def keeps_past(data: SearchData, table: Timetable) -> bool:
    """Under even boarding, the number of runs to come decides how many got on before."""
    fixed, boarded = data.past.fixed, data.past.boarded
    for bus in range(len(fixed.depot) if data.rules.even else 0):
        first = fixed.first_stop[fixed.first_run[bus]]
        for call in range(first, fixed.first_stop[fixed.first_run[bus + 1]]):
            on = table.day.calls[table.first_call[bus] + call - first].on
            if boarded[call] != FUTURE and boarded[call] != on:
                return False
    return True


@kernel_part
def find_calls(data: SearchData, table: Timetable) -> None:
    """Tell each run where the replay has its calls."""
    fixed = data.past.fixed
    for number in range(len(data.depots)):
        depot, call = data.depots[number], table.first_call[number]
        if depot.on_road:
            call += fixed.first_stop[fixed.first_run[number + 1]]
            call -= fixed.first_stop[fixed.first_run[number]]
        for slot in range(depot.first_slot, depot.end_slot):
            for k in range(table.buses[slot].count):
                run = table.runs[slot, k]
                run.call, call = call, call + stop_count(run.code)
        table.counts.logged = call


@kernel_part
def cut_at_limit(data: SearchData, table: Timetable) -> None:
    """Take off the runs that the replay ended too late."""
    find_calls(data, table)
    for slot in range(table.counts.slots):
        bus = table.buses[slot]
        relay = data.rules.strategy == COMBINED and bus.count > 1
        step = 2 if relay and table.runs[slot, 0].code != table.runs[slot, 1].code else 1
        while bus.count:
            last = table.runs[slot, bus.count - 1]
            if table.day.calls[last.call + stop_count(last.code) - 1].depart <= data.rules.limit:
                break
            bus.count = max(bus.count - step, 0)


@kernel_part
def stagger(data: SearchData, table: Timetable) -> None:
    """A bus that would queue at its first stop waits at the depot instead, unpaid."""
    for slot in range(table.counts.slots if data.rules.berths else 0):
        bus, first = table.buses[slot], table.runs[slot, 0]
        if bus.count and data.depots[bus.depot].standing == NEW_BUS:
            later = math.floor((first.arrive - first.begin) * 100)
            if later > 0:
                bus.leave = round(bus.leave * 100 + later) / 100
                table.counts.stale += 1


@kernel_part
def write_log(data: SearchData, table: Timetable) -> None:
    """From the replay of the plan as it stands."""
    counts, log, first = table.counts, table.log, table.first_logged
    find_calls(data, table)
    for at in range(counts.logged):
        call, logged = table.day.calls[at], log[at]
        logged.reach, logged.arrive, logged.on, logged.off = (
            call.reach,
            call.arrive,
            call.on,
            call.off,
        )
        logged.boarding, logged.depart, logged.code, logged.place = (
            call.boarding,
            call.depart,
            0,
            -1,
        )
    _place_calls(data, table)
    counts.work += counts.logged
    if not data.rules.kerbside:
        return

    for place in range(len(first)):
        first[place] = 0
    for at in range(counts.logged):
        first[log[at].place + 2] += log[at].place >= 0
    for place in range(1, len(first)):
        first[place] += first[place - 1]
    for at in range(counts.logged):
        if log[at].place >= 0:
            table.log_order[first[log[at].place + 1]] = at
            first[log[at].place + 1] += 1
    for place in range(len(first) - 2):
        _sort_by_reach(table, first[place], first[place + 1])


@kernel_part
def _place_calls(data: SearchData, table: Timetable) -> None:
    """Also works out each bus's pace."""
    all_minutes, all_runs = 0.0, 0
    for slot in range(table.counts.slots):
        bus, minutes = table.buses[slot], 0.0
        for k in range(bus.count):
            run = table.runs[slot, k]
            stops, at = stops_of(run.code), run.call
            while stops:
                logged = table.log[at]
                logged.code = run.code
                logged.place = lane_of(run.code) * data.places.shape[1] + first_stop(stops)
                stops, at = stops & (stops - 1), at + 1
            minutes += table.log[at - 1].depart - table.log[run.call].reach
            minutes -= run_minutes(data, run.code)
        bus.pace = minutes / max(bus.count, 1)
        all_minutes, all_runs = all_minutes + minutes, all_runs + bus.count
    table.counts.pace = all_minutes / max(all_runs, 1)


@kernel_part
def _sort_by_reach(table: Timetable, first: int, end: int) -> None:
    """Shell sort, because kernels cannot allocate."""
    order, log, gap = table.log_order, table.log, end - first
    while gap > 1:
        gap = max(gap * 2 // 5, 1)
        for last in range(first + gap, end):
            call, at = order[last], last
            while at - gap >= first and log[order[at - gap]].reach > log[call].reach:
                order[at] = order[at - gap]
                at -= gap
            order[at] = call
