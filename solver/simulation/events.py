"""The simulator's kernel: plays orders out, one event at a time.

Events come in order of time, to six decimals; then leaving, reaching, boarding; then by bus. Each
bus has one next event, and a tournament tree finds the first of those.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel, kernel_part, record
from solver.kernels.memory import private
from solver.kernels.pointers import by_reference
from solver.model.flows import INSTANT, appearance_sum, appeared
from solver.simulation.itineraries import Itineraries
from solver.simulation.rules import (
    alighted_minute,
    boarding_minute,
    bus_cost,
    depart_minute,
    drive_end,
    even_load,
    overdue,
    seats_for,
)
from solver.simulation.street import ANY_NUMBER, Street, lane_between, stop_at

LEAVE, REACH, BOARD = range(3)
BUS_BITS, KIND_BITS = 17, 2
LAST_TICK = 2.0**43  # millionths of a minute
NEVER = (1 << 63) - 1
NOBODY = -1

# One call of a bus at a stop. `queue` is who waits to go there, at the boarding in hand.
CALL = record("f8 reach arrive boarding depart", "i4 stop off on queue")
PROGRESS = record("f8 finish", "i8 run call end free behind")  # `behind` it, queueing for a berth
BERTHS = record("i8 free first last")  # `first` and `last` are the buses that queue
# `taken` people have boarded or given up. `gone_sum` adds up when those who gave up had appeared.
WAITING = record(
    "f8 gone_sum last_boarding longest_wait", "i8 taken gone waited_too_long runs_left seen"
)
TOTALS = record(
    "f8 cost delay_sum longest_wait berth_wait finish",
    "i8 served unserved waited_too_long boardings gave_up leaves work",
)


class Day(NamedTuple):
    """What happens to some orders. The arrays may be longer than the orders need."""

    totals: Records
    calls: Records  # per stop of the itineraries
    buses: Records
    berths: Records  # per stop of the street
    flows: Records
    tree: Ints  # the keys of the buses' next events, below their running minima
    boardings: Ints  # rows of: the call where they board, that where they alight, how many
    drive_factors: Floats  # per call, for the drive to it; or empty


def new_day(street: Street, buses: int, calls: int, boardings: int = 0) -> Day:
    """With room for no boardings, they are not listed."""
    return Day(
        private(TOTALS),
        private(CALL, calls),
        private(PROGRESS, buses),
        private(BERTHS, len(street.stops)),
        private(WAITING, len(street.crowd.first) - 1),
        private(np.int64, 4 * buses + 2),
        np.empty((boardings, 3), np.int64),
        np.zeros(0),
    )


@kernel
def play(street: Street, orders: Itineraries, day: Day) -> None:
    play_buses(by_reference(street), by_reference(orders), by_reference(day), len(orders.depot))


@kernel_part
def play_buses(street: Street, orders: Itineraries, day: Day, buses: int) -> None:
    """Play the first so many buses of the orders."""
    _begin(street, orders, day, buses)
    while day.tree[1] != NEVER:
        bus, kind = day.tree[1] & (1 << BUS_BITS) - 1, day.tree[1] >> BUS_BITS & 3
        call = day.calls[day.buses[bus].call]
        if kind == BOARD:
            _board(street, orders, day, bus)
            limited = street.stops[call.stop].berths != ANY_NUMBER
            key = _key(call.depart, LEAVE, bus) if limited else _go_on(street, orders, day, bus)
        elif kind == REACH:
            key = _reach(street, day, bus)
        else:
            _free_berth(street, day, call)
            key = _go_on(street, orders, day, bus)
        _set_event(day, bus, key)
    _add_up(street, orders, day, buses)


@kernel_part
def _begin(street: Street, orders: Itineraries, day: Day, buses: int) -> None:
    totals = day.totals
    totals.cost = totals.delay_sum = totals.longest_wait = totals.berth_wait = totals.finish = 0.0
    totals.served = totals.unserved = totals.waited_too_long = totals.boardings = 0
    totals.gave_up, totals.work, totals.leaves = 0, len(day.flows), 1
    for flow in day.flows:
        flow.gone_sum = flow.last_boarding = flow.longest_wait = 0.0
        flow.taken = flow.gone = flow.waited_too_long = flow.runs_left = flow.seen = 0
    for stop in range(len(day.berths)):
        day.berths[stop].free, day.berths[stop].first = street.stops[stop].berths, NOBODY

    for run in range(orders.first_run[buses]):
        first, end = orders.first_stop[run], orders.first_stop[run + 1]
        lane = lane_between(street, orders.station, first, end) if first < end else 0
        for at in range(first, end):
            call, station = day.calls[at], orders.station[at]
            call.stop, call.off, call.on = stop_at(street, station, lane), 0, 0
            if street.terms.even and at > first:
                direct = street.flow_between[orders.station[at - 1], station]
                if direct >= 0:
                    day.flows[direct].runs_left += 1

    while totals.leaves < buses:
        totals.leaves *= 2
    for node in range(2 * totals.leaves):
        day.tree[node] = NEVER
    for bus in range(buses):
        state = day.buses[bus]
        state.run, state.end = orders.first_run[bus] - 1, orders.first_stop[orders.first_run[bus]]
        state.call, state.free = state.end - 1, street.depots[orders.depot[bus]].seats
        state.finish = orders.leave_minute[bus]
        _set_event(day, bus, _go_on(street, orders, day, bus))


@kernel_part
def _key(minute: float, kind: int, bus: int) -> int:
    tick = int(np.rint(minute * 1e6) if minute * 1e6 < LAST_TICK else LAST_TICK)
    return (tick << KIND_BITS | kind) << BUS_BITS | bus


@kernel_part
def _set_event(day: Day, bus: int, key: int) -> None:
    tree, node = day.tree, np.uint64(day.totals.leaves + bus)
    one = np.uint64(1)  # unsigned positions need no check for a negative index
    tree[node] = key
    while node > one:
        key = min(key, tree[node ^ one])
        node >>= one
        tree[node] = key


@kernel_part
def _go_on(street: Street, orders: Itineraries, day: Day, bus: int) -> int:
    """Drive on to the next call at which the bus may depend on others. Returns that event."""
    state = day.buses[bus]
    first, last = orders.first_stop[orders.first_run[bus]], orders.first_run[bus + 1]
    while state.call + 1 < orders.first_stop[last]:
        state.call += 1
        at, hold = state.call, 0.0
        call, there = day.calls[at], orders.station[at]
        if at < state.end:
            minutes = street.loaded[orders.station[at - 1], there]
        else:
            while state.end <= at:
                state.run += 1
                state.end = orders.first_stop[state.run + 1]
            hold = orders.hold[state.run]
            minutes = (
                street.empty[orders.station[at - 1], there]
                if at > first
                else street.approach[orders.depot[bus], there]
            )
        minutes *= day.drive_factors[at] if len(day.drive_factors) else 1.0
        call.reach = max(drive_end(street.slowdowns, state.finish, minutes), hold)
        if street.stops[call.stop].berths != ANY_NUMBER:
            return _key(call.reach, REACH, bus)
        key = _arrive(street, day, bus, call.reach)
        if at + 1 < state.end:
            return key
    return NEVER


@kernel_part
def _reach(street: Street, day: Day, bus: int) -> int:
    call = day.calls[day.buses[bus].call]
    berths = day.berths[call.stop]
    if berths.free:
        berths.free -= 1
        return _arrive(street, day, bus, call.reach)
    if berths.first == NOBODY:
        berths.first = bus
    else:
        day.buses[berths.last].behind = bus
    berths.last, day.buses[bus].behind = bus, NOBODY
    return NEVER


@kernel_part
def _free_berth(street: Street, day: Day, leaving: Records) -> None:
    berths = day.berths[leaving.stop]
    bus = berths.first
    if bus == NOBODY:
        berths.free += 1
        return
    berths.first = day.buses[bus].behind
    minute = max(day.calls[day.buses[bus].call].reach, leaving.depart)
    _set_event(day, bus, _arrive(street, day, bus, minute))


@kernel_part
def _arrive(street: Street, day: Day, bus: int, minute: float) -> int:
    """The bus takes a berth and lets people off. Returns its next event."""
    state, totals = day.buses[bus], day.totals
    call = day.calls[state.call]
    call.arrive = minute
    if minute > call.reach:
        totals.berth_wait += minute - call.reach
    if call.off:
        totals.delay_sum += call.off * minute
        state.free += call.off
    if state.call + 1 < state.end:
        call.boarding = boarding_minute(street.kerb, minute, call.off)
        return _key(call.boarding, BOARD, bus)
    state.finish = call.boarding = call.depart = alighted_minute(street.kerb, minute, call.off)
    return _key(call.depart, LEAVE, bus)


@kernel_part
def _board(street: Street, orders: Itineraries, day: Day, bus: int) -> None:
    state, totals, station = day.buses[bus], day.totals, orders.station
    at, end, free = state.call, state.end, state.free
    call, here, waiting = day.calls[at], station[at], 0
    now = call.boarding
    if totals.gave_up < len(street.gave_up):
        _give_up(street, day, now)
    for there in range(at + 1, end):
        number, queue = street.flow_between[here, station[there]], 0
        if number >= 0 and day.flows[number].seen != at + 1:  # a faulty run may call twice
            flow = day.flows[number]
            flow.seen, queue = at + 1, _waiting(street, day, number, now)
            if street.terms.even:
                queue = even_load(queue, flow.runs_left, free)
                flow.runs_left -= 1
        day.calls[there].queue = queue
        waiting += queue
    totals.work += 6 + end - at

    queued = seated = 0
    for there in range(at + 1, end if waiting and free else 0):
        if day.calls[there].queue == 0:
            continue
        queued += day.calls[there].queue
        people = seats_for(queued, waiting, free) - seated
        if people:
            seated += people
            day.calls[there].off += people
            _take(street, day, street.flow_between[here, station[there]], people, now)
            if len(day.boardings):
                rows, row = day.boardings, totals.boardings
                rows[row, 0], rows[row, 1], rows[row, 2] = at, there, people
                totals.boardings += 1
    call.on, state.free = seated, free - seated
    state.finish = call.depart = depart_minute(street.kerb, now, seated)


@kernel_part
def _waiting(street: Street, day: Day, flow: int, minute: float) -> int:
    crowd, taken = street.crowd, day.flows[flow].taken
    next_up = crowd.first[flow] + taken
    if next_up == crowd.first[flow + 1] or crowd.minutes[next_up] > minute + INSTANT:
        return 0
    return appeared(crowd, flow, minute) - taken


@kernel_part
def _take(street: Street, day: Day, number: int, people: int, now: float) -> None:
    """The first so many of a flow get seats."""
    crowd, flow = street.crowd, day.flows[number]
    longest = now - crowd.minutes[crowd.first[number] + flow.taken]
    flow.longest_wait = max(flow.longest_wait, longest)
    if longest > street.terms.max_wait + INSTANT:
        late = overdue(crowd, number, now, street.terms.max_wait) - flow.taken
        flow.waited_too_long += min(late, people)
    flow.taken += people
    flow.last_boarding = now


@kernel_part
def _give_up(street: Street, day: Day, now: float) -> None:
    totals, rows = day.totals, street.gave_up
    while totals.gave_up < len(rows) and rows[totals.gave_up].minute < now - INSTANT:
        row = rows[totals.gave_up]
        flow = day.flows[row.flow]
        people = min(row.passengers, _waiting(street, day, row.flow, row.minute))
        flow.gone_sum -= appearance_sum(street.crowd, row.flow, flow.taken)
        flow.taken += people
        flow.gone += people
        flow.gone_sum += appearance_sum(street.crowd, row.flow, flow.taken)
        totals.gave_up += 1


@kernel_part
def _add_up(street: Street, orders: Itineraries, day: Day, buses: int) -> None:
    totals, crowd = day.totals, street.crowd
    _give_up(street, day, np.inf)
    for number in range(len(day.flows)):
        flow = day.flows[number]
        totals.served += flow.taken - flow.gone
        totals.waited_too_long += flow.waited_too_long
        totals.longest_wait = max(totals.longest_wait, flow.longest_wait)
        totals.unserved += crowd.first[number + 1] - crowd.first[number] - flow.taken
        totals.delay_sum -= appearance_sum(crowd, number, flow.taken) - flow.gone_sum
    for bus in range(buses):
        finish = day.buses[bus].finish
        totals.cost += bus_cost(street.depots[orders.depot[bus]], orders.leave_minute[bus], finish)
        totals.finish = max(totals.finish, finish)
