"""When a run is at each of its stops: exactly, or as the log of the last replay suggests."""

import math

from solver.kernels.compiling import Records, kernel_part
from solver.simulation.rules import alighted_minute, boarding_minute, depart_minute, drive_end
from solver.timetable.runs import first_stop, lane_of, stop_count, stops_of
from solver.timetable.search_data import SearchData
from solver.timetable.timetable import Timetable

UNKNOWN = -1
SAME_TURN = 0.02  # minutes: a call that moves by less keeps its turn for a berth
SAME_LOAD = 3.0  # minutes: a call that moves by less keeps its load
LOOK_AROUND = 3  # calls each way, for one of the same run
FIRST_LOAD = 0.8  # of the seats, where the log tells nothing


@kernel_part
def time_run(data: SearchData, table: Timetable, run: Records, seats: int) -> float:
    """Fill `table.stop_times` from the run's `begin`, and set its `end`.

    Returns the minutes that people take to get on and off.
    """
    lane, stops, kerb = lane_of(run.code), stops_of(run.code), data.kerb
    now, nth, aboard, handled = run.begin, 0, 0, 0
    while True:
        here, onward = first_stop(stops), stops & (stops - 1)
        off = on = 0
        if data.rules.kerbside:
            now, off, on = _at_the_kerb(data, table, run, here, now, int(FIRST_LOAD * seats))
            off = min(off, aboard) if onward else aboard
            on = min(on, seats - aboard + off) if onward else 0
            aboard, handled = aboard + on - off, handled + on
        times = table.stop_times[nth]
        times.arrive = now
        if not onward:
            run.end = alighted_minute(kerb, now, off)
            return handled * (kerb.board + kerb.alight)
        times.boarding = boarding_minute(kerb, now, off)
        minutes = data.links[lane, here, first_stop(onward)].minutes
        now = drive_end(data.slowdowns, depart_minute(kerb, times.boarding, on), minutes)
        stops, nth = onward, nth + 1


@kernel_part
def copy_times(data: SearchData, table: Timetable, call: int, count: int) -> float:
    """As `time_run`, for calls that stand in the log."""
    handled = 0
    for nth in range(count):
        logged, times = table.log[call + nth], table.stop_times[nth]
        times.arrive, times.boarding = logged.arrive, logged.boarding
        handled += logged.on
    return handled * (data.kerb.board + data.kerb.alight)


@kernel_part
def _at_the_kerb(
    data: SearchData, table: Timetable, run: Records, position: int, reach: float, guess: int
) -> tuple[float, int, int]:
    """When a call gets its berth, and how many get off and on."""
    log, order = table.log, table.log_order
    own = _own_call(table, run, position)
    moved = abs(reach - log[own].reach) if own != UNKNOWN else math.inf
    if moved < SAME_TURN:
        return reach + log[own].arrive - log[own].reach, log[own].off, log[own].on

    place = lane_of(run.code) * data.places.shape[1] + position
    first, end = table.first_logged[place], table.first_logged[place + 1]
    low, high = first, end
    while low < high:
        middle = (low + high) >> 1
        if log[order[middle]].reach <= reach:
            low = middle + 1
        else:
            high = middle
    table.counts.work += 3
    # First come, first served: no sooner than the bus before.
    arrive = max(reach, log[order[low - 1]].arrive) if low > first else reach
    if moved < SAME_LOAD:
        return arrive, log[own].off, log[own].on

    like, least = UNKNOWN, math.inf
    for at in range(max(low - LOOK_AROUND, first), min(low + LOOK_AROUND, end)):
        other = log[order[at]]
        distance = abs(other.reach - reach) + (0.0 if other.code == run.code else 10 * SAME_LOAD)
        if distance < least:
            like, least = order[at], distance
    if like == UNKNOWN:
        return arrive, 0, guess
    return arrive, log[like].off, log[like].on


@kernel_part
def _own_call(table: Timetable, run: Records, position: int) -> int:
    """The run's logged call at a position of its lane, if it had one."""
    if run.call == UNKNOWN:
        return UNKNOWN
    code = table.log[run.call].code
    if lane_of(code) != lane_of(run.code) or not code >> position & 1:
        return UNKNOWN
    return run.call + stop_count(code & (1 << position) - 1)
