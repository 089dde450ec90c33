"""Serves whoever is left behind, earliest need first. From nothing, it builds a plan."""

import math

from solver.kernels.compiling import Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.local_search.filling import fill_up, riding_rate
from solver.timetable.changes import keep, try_drafts, undo
from solver.timetable.drafts import (
    NO_SLOT,
    cycle_in,
    draft,
    finish_of,
    insert,
    near_free_slot,
    reach_by,
    set_cycle,
    set_hold,
)
from solver.timetable.rebuilding import is_fragmented, offer_route, rebuild
from solver.timetable.runs import NO_RUN, covers, first_stop, lane_of, last_stop, stops_of
from solver.timetable.search_data import (
    ALL_STOP,
    COMBINED,
    FLEXIBLE,
    ROUTES,
    SearchData,
    end_of,
    full_run,
    origin_of,
    position_on,
    route_of,
    run_for,
    run_minutes,
    way_back,
)
from solver.timetable.timetable import Timetable

# Up to `fleet` buses are sent as soon as they would help; more, only when nothing else does,
# and never more than `most`, if that is given.
# A flow is due when it has a busload, or its first passenger has waited `patience` minutes.
POLICY = record("i8 fleet most", "f8 patience")
DONE = math.inf
MOST_SETBACKS = 6  # replays that may show no fewer left behind than an earlier one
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
    counts = table.counts
    if not resume:
        counts.setbacks, counts.fewest_left = 0, table.score.unserved
        _set_all_due(data, table, policy)
    while counts.work < work_limit:
        flow = _most_urgent(table)
        # Estimates grow worse as the plan outgrows the log.
        if counts.stale and (flow < 0 or counts.stale > 4 + counts.runs // 6):
            rebuild(data, table)
            counts.setbacks += table.score.unserved >= counts.fewest_left
            counts.fewest_left = min(counts.fewest_left, table.score.unserved)
            if counts.setbacks > MOST_SETBACKS:
                return True
            _set_all_due(data, table, policy)
        elif flow < 0:
            return True
        elif is_fragmented(table):
            rebuild(data, table)
            if data.rules.replayed:
                _set_all_due(data, table, policy)
        elif _serve(data, table, policy, flow):
            for row in range(counts.changed_flows):
                _set_due(data, table, policy, table.flow_log[row])
        else:
            table.queues[flow].due = DONE
    return False


@kernel_part
def _set_all_due(data: SearchData, table: Timetable, policy: Records) -> None:
    for flow in range(len(table.queues)):
        _set_due(data, table, policy, flow)


@kernel_part
def _set_due(data: SearchData, table: Timetable, policy: Records, flow: int) -> None:
    queue, first = table.queues[flow], data.crowd.first[flow]
    queue.due = DONE
    if queue.served < queue.wanted:
        busload = data.crowd.minutes[first + min(queue.served + data.rules.seats, queue.wanted) - 1]
        patience = min(policy.patience, data.rules.max_wait / 2)
        queue.due = min(busload, data.crowd.minutes[first + queue.served] + patience)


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
    spare = NO_SLOT if 0 < policy.most <= table.counts.used else spare
    slot, arrival = _best_to_extend(data, table, flow, due)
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
def _best_to_extend(data: SearchData, table: Timetable, flow: int, due: float) -> tuple[int, float]:
    """The bus in use that can best add a run for a flow, and when it would begin."""
    best, best_arrival, least = NO_SLOT, math.inf, math.inf
    express = data.flows[flow].run
    origin, ride = origin_of(data, express), run_minutes(data, express) + table.counts.pace
    for rank in range(table.counts.used):
        slot = table.ranking[rank]
        count, finish = table.buses[slot].count, finish_of(table, slot)
        if data.rules.strategy == FLEXIBLE:
            deadhead = data.empty[end_of(data, table.runs[slot, count - 1].code), origin]
            arrival = finish + deadhead
            # Unless it is held, a bus that is early takes fewer people than it could.
            value = max(arrival - due, 2 * (due - arrival)) + 2 * deadhead
        elif data.rules.strategy == ROUTES:
            last = table.runs[slot, count - 1].code
            run = run_for(data, last, flow)
            if run == NO_RUN:
                continue
            deadhead = data.empty[end_of(data, last), origin_of(data, run)]
            minutes = run_minutes(data, run) + table.counts.pace
            if finish + deadhead + minutes > data.rules.limit:
                continue
            arrival = finish + deadhead + _lead(data, run, flow)
            value = abs(arrival - due) + deadhead + minutes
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
        minutes = run_minutes(data, run) + table.counts.pace
        # An all-stop bus reaches the flow's origin later than the start of its run.
        lead = (
            minutes * (first_stop(express) - first_stop(run)) / (last_stop(run) - first_stop(run))
        )
        if covers(run, express) and now + lead + data.kerb.dwell >= due:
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
    row, count, due = draft(data, table, slot), table.buses[slot].count, table.queues[flow].due
    seats, last = data.depots[table.buses[slot].depot].seats, table.runs[slot, count - 1].code
    if data.rules.strategy == FLEXIBLE:
        insert(table, row, count, fill_up(data, table, flow, arrival, seats))
        set_hold(data, table, row, count, due - data.kerb.dwell)
    elif data.rules.strategy == ROUTES:
        run = run_for(data, last, flow)
        back = way_back(data, run)
        in_time = finish_of(table, slot) + 2 * (run_minutes(data, run) + table.counts.pace)
        wanted = riding_rate(data, table, back, finish_of(table, slot), seats) > 0.1 * seats
        if run == last and wanted and in_time < data.rules.limit:
            insert(table, row, count, back)
        insert(table, row, table.buses[row].count, run)
        hold = due - _lead(data, run, flow) - data.kerb.dwell
        set_hold(data, table, row, table.buses[row].count - 1, hold)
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
    elif data.rules.strategy == ROUTES:
        first = second = _route_for(data, table, flow)
        if first == NO_RUN:
            table.counts.drafts = 0
            return
    elif data.rules.strategy == FLEXIBLE and way != SEND_PLAIN:
        seats = data.depots[table.buses[slot].depot].seats
        first = second = fill_up(data, table, flow, due, seats)
    elif data.rules.strategy == COMBINED and way != SEND_PLAIN:
        second = _neediest_from(data, table, end_of(data, express))
        second = first if second == NO_RUN else second
    set_cycle(table, row, first, second, 1 if first == second else 2)
    reach_by(data, table, row, 0, due - _lead(data, first, flow) - data.kerb.dwell)


@kernel_part
def _lead(data: SearchData, run: int, flow: int) -> float:
    """From the start of a run to the origin of a flow that it carries."""
    origin = position_on(data, run, origin_of(data, data.flows[flow].run))
    return run_minutes(data, run - stops_of(run) + (run & (2 << origin) - 1))


@kernel_part
def _route_for(data: SearchData, table: Timetable, flow: int) -> int:
    """The run of the quickest route that carries a flow. With none, all stops, if there is room."""
    best, least = NO_RUN, math.inf
    for known in range(table.counts.routes):
        run = run_for(data, table.routes[known], flow)
        if run != NO_RUN and run_minutes(data, run) < least:
            best, least = run, run_minutes(data, run)
    all_stops = full_run(data, lane_of(data.flows[flow].run))
    if best == NO_RUN and offer_route(table, route_of(data, all_stops)):
        return all_stops
    return best


@kernel_part
def _neediest_from(data: SearchData, table: Timetable, station: int) -> int:
    """The express of the flow from a station that has most people left, if any has."""
    best, most = NO_RUN, 0
    for flow in range(data.first_flow_from[station], data.first_flow_from[station + 1]):
        left = table.queues[flow].wanted - table.queues[flow].served
        if left > most:
            best, most = data.flows[flow].run, left
    return best
