"""Serves whoever is left behind, earliest need first. From nothing, it builds a plan."""

import math

from solver.kernels.compiling import Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.local_search.changes import keep, try_drafts, undo
from solver.local_search.drafts import (
    NO_SLOT,
    cycle_in,
    draft,
    finish_of,
    insert,
    near_free_slot,
    reach_by,
    set_cycle,
)
from solver.local_search.runs import NO_RUN, covers, first_stop, lane_of, last_stop, stops_of
from solver.local_search.search_data import (
    ALL_STOP,
    COMBINED,
    FLEXIBLE,
    SearchData,
    end_of,
    full_run,
    origin_of,
    run_minutes,
)
from solver.local_search.solution import is_fragmented, rebuild
from solver.local_search.timetable import Timetable
from solver.model.flows import appeared

# Up to `fleet` buses are sent as soon as they would help; more, only when nothing else does.
# A flow is due when it has a busload, or its first passenger has waited `patience` minutes.
POLICY = record("i8 fleet", "f8 patience")
# A run gets one more stop only if that multiplies its rate by this. Few stops make the better
# start, because annealing is quick to add a stop and slow to get rid of one.
STOP_GAIN = 2.0
OVERHEAD = 5.0  # minutes that a ride or a run counts for, beyond its own
DONE = math.inf
EXTEND, SEND, SEND_EARLY, SEND_PLAIN = range(4)


@kernel
def repair(
    data: SearchData, table: Timetable, policy: Records, resume: bool, work_limit: int
) -> bool:
    """Returns whether it is done; if not, call again with `resume`."""
    return repair_on(by_reference(data), by_reference(table), policy, resume, work_limit)


@kernel_part
def repair_on(
    data: SearchData, table: Timetable, policy: Records, resume: bool, work_limit: int
) -> bool:
    for flow in range(0 if resume else len(table.queues)):
        _set_due(data, table, policy, flow)
    while table.counts.work < work_limit:
        flow = _most_urgent(table)
        if flow < 0:
            return True
        if is_fragmented(table):
            rebuild(data, table)
        if _serve(data, table, policy, flow):
            for row in range(table.counts.changed_flows):
                _set_due(data, table, policy, table.flow_log[row])
        else:
            table.queues[flow].due = DONE
    return False


@kernel_part
def _set_due(data: SearchData, table: Timetable, policy: Records, flow: int) -> None:
    queue, first = table.queues[flow], data.crowd.first[flow]
    queue.due = DONE
    if queue.served < queue.wanted:
        busload = data.crowd.minutes[first + min(queue.served + data.rules.seats, queue.wanted) - 1]
        queue.due = min(busload, data.crowd.minutes[first + queue.served] + policy.patience)


@kernel_part
def _most_urgent(table: Timetable) -> int:
    """The flow that is due first; among equals, the one with the least share served."""
    best, urgency = -1, DONE
    for flow in range(len(table.queues)):
        queue = table.queues[flow]
        if queue.due < urgency:
            value = queue.due + 1e-3 * (queue.served + 1) / queue.wanted
            if value < urgency:
                best, urgency = flow, value
    table.counts.work += len(table.queues) // 4
    return best


@kernel_part
def _serve(data: SearchData, table: Timetable, policy: Records, flow: int) -> bool:
    """Try each way to carry more of a flow, until one does."""
    express, due = data.flows[flow].run, table.queues[flow].due
    spare = near_free_slot(data, table, origin_of(data, express), table.counts.slots)
    slot, arrival = _best_to_extend(data, table, express, due)
    send_first = False
    if spare != NO_SLOT and table.counts.used < policy.fleet:
        depot = table.buses[spare].depot
        soonest = data.depots[depot].ready + data.approach[depot, origin_of(data, express)]
        send_first = arrival > max(soonest, due) + 2
    table.counts.work += table.counts.slots

    for attempt in range(4):
        way = attempt ^ 1 if send_first and attempt < 2 else attempt
        if way == EXTEND and slot != NO_SLOT:
            _extend(data, table, slot, flow, arrival)
        elif way != EXTEND and spare != NO_SLOT:
            _send(data, table, spare, flow, way)
        if try_drafts(data, table):
            if table.score.unserved < table.old_score.unserved:
                keep(table)
                return True
            undo(table)
    return False


@kernel_part
def _best_to_extend(
    data: SearchData, table: Timetable, express: int, due: float
) -> tuple[int, float]:
    """The bus in use that can best add such a run, and when it would begin."""
    best, best_arrival, least = NO_SLOT, math.inf, math.inf
    origin, ride = origin_of(data, express), run_minutes(data, express)
    for rank in range(table.counts.used):
        slot = table.ranking[rank]
        count, finish = table.buses[slot].count, finish_of(table, slot)
        if data.rules.strategy == FLEXIBLE:
            deadhead = data.empty[end_of(data, table.runs[slot, count - 1].code), origin]
            arrival = finish + deadhead
            # A bus never waits, so one that is early takes fewer people than it could.
            value = max(arrival - due, 2 * (due - arrival)) + 2 * deadhead
        else:
            arrival = _next_pass(data, table, slot, express, due)[0]
            value = 2 * arrival - finish
        if value < least and arrival + ride <= data.rules.limit:
            best, best_arrival, least = slot, arrival, value
    return best, best_arrival


@kernel_part
def _next_pass(
    data: SearchData, table: Timetable, slot: int, express: int, due: float
) -> tuple[float, int]:
    """When a repeating bus could next start a run for a flow that is due, and its runs by then."""
    first, second = _pattern(data, table, slot)
    if not (covers(first, express) or covers(second, express)):
        return math.inf, 0
    count, now = table.buses[slot].count, finish_of(table, slot)
    while count < table.runs.shape[1] and now < data.rules.limit:
        last, run = (first, second) if count & 1 else (second, first)
        now += data.empty[end_of(data, last), origin_of(data, run)]
        count += 1
        minutes = run_minutes(data, run)
        # An all-stop bus reaches the flow's origin later than the start of its run.
        lead = (
            minutes * (first_stop(express) - first_stop(run)) / (last_stop(run) - first_stop(run))
        )
        if covers(run, express) and now + lead + data.rules.dwell >= due:
            relay = data.rules.strategy == COMBINED and first != second
            return now + lead, count + (count & 1 if relay else 0)
        now += minutes
    return math.inf, 0


@kernel_part
def _pattern(data: SearchData, table: Timetable, slot: int) -> tuple[int, int]:
    first, second = cycle_in(table, slot)
    if data.rules.strategy == ALL_STOP:
        return first, full_run(data, lane_of(first) ^ 1)
    return first, second


@kernel_part
def _extend(data: SearchData, table: Timetable, slot: int, flow: int, arrival: float) -> None:
    row = draft(data, table, slot)
    if data.rules.strategy == FLEXIBLE:
        seats = data.depots[table.buses[slot].depot].seats
        insert(table, row, table.buses[row].count, _fill_up(data, table, flow, arrival, seats))
    else:
        first, second = _pattern(data, table, slot)
        count = _next_pass(data, table, slot, data.flows[flow].run, table.queues[flow].due)[1]
        set_cycle(table, row, first, second, count)


@kernel_part
def _send(data: SearchData, table: Timetable, slot: int, flow: int, way: int) -> None:
    row, due = draft(data, table, slot), table.queues[flow].due
    first = second = express = data.flows[flow].run
    if way != SEND:  # the time limit may leave no time to wait for a busload
        due = data.crowd.minutes[data.crowd.first[flow] + table.queues[flow].served]
    if data.rules.strategy == ALL_STOP:
        first = second = full_run(data, lane_of(express))
    elif data.rules.strategy == FLEXIBLE and way != SEND_PLAIN:
        seats = data.depots[table.buses[slot].depot].seats
        first = second = _fill_up(data, table, flow, due, seats)
    elif data.rules.strategy == COMBINED and way != SEND_PLAIN:
        second = _neediest_from(data, table, end_of(data, express))
        second = first if second == NO_RUN else second
    set_cycle(table, row, first, second, 1 if first == second else 2)
    upstream = stops_of(first) & (2 << first_stop(express)) - 1
    lead = run_minutes(data, first - stops_of(first) + upstream) + data.rules.dwell
    reach_by(data, table, row, 0, due - lead)


@kernel_part
def _neediest_from(data: SearchData, table: Timetable, station: int) -> int:
    """The express of the flow from a station that has most people left, if any has."""
    best, most = NO_RUN, 0
    for flow in range(data.first_flow_from[station], data.first_flow_from[station + 1]):
        left = table.queues[flow].wanted - table.queues[flow].served
        if left > most:
            best, most = data.flows[flow].run, left
    return best


@kernel_part
def _fill_up(data: SearchData, table: Timetable, flow: int, minute: float, seats: int) -> int:
    """A flow's express, with the stops added that raise its rate enough."""
    run = data.flows[flow].run
    best_rate = _rate(data, table, run, minute, seats)
    while True:
        best, best_rate = run, best_rate * STOP_GAIN
        for position in range(first_stop(run) + 1, data.lane_size[lane_of(run)]):
            longer = run | 1 << position
            if longer != run:
                rate = _rate(data, table, longer, minute, seats)
                if rate > best_rate:
                    best, best_rate = longer, rate
        if best == run:
            return run
        run = best


@kernel_part
def _rate(data: SearchData, table: Timetable, run: int, minute: float, seats: int) -> float:
    """About how many minutes of riding a run gives those left behind, per minute of its own.

    It takes them all, scaled down to what its fullest hop has room for.
    """
    lane, stops, riding, aboard, fullest = lane_of(run), stops_of(run), 0.0, 0, 1
    rest = stops
    while rest:
        here, others = first_stop(rest), stops
        while others:
            there = first_stop(others)
            link = data.links[lane, min(here, there), max(here, there)]
            if link.flow >= 0:
                come = appeared(data.crowd, link.flow, minute)
                left = max(come - table.queues[link.flow].served, 0)
                aboard += left if there > here else -left
                riding += left * (link.minutes + OVERHEAD) if there > here else 0
            table.counts.work += 1
            others &= others - 1
        fullest = max(fullest, aboard)
        rest &= rest - 1
    return riding * min(seats / fullest, 1.0) / (run_minutes(data, run) + OVERHEAD)
