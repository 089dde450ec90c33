"""A fluid model of some routes: buses are a steady frequency, and people a liquid.

It goes through the day in a few dozen steps. It is some per cent off the simulator, but it needs no
timetable, so two sets of routes can be compared in microseconds.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Records, kernel_part, record, shared
from solver.kernels.memory import private
from solver.model.flows import INSTANT
from solver.simulation.street import stop_at
from solver.timetable.runs import first_stop, lane_of, stops_of
from solver.timetable.search_data import SearchData, end_of, origin_of, run_minutes, way_back

MOST_LEAN = 4
LEAST_STEP, STEP_GROWTH = 4.0, 0.1  # minutes, and the share of the time gone by
WAIT_IN_HEADWAYS = 0.6  # buses do not come evenly
MOST_USE = 0.9  # of a stop's berths, in the formula for their queue

# `code` is the forward run. With a `lean` of 1, a quarter of the buses go back empty; with -3,
# three quarters go forward empty. The model sets `cycle`, and `end`: when it has nobody left.
ROUTE = record("i8 code buses lean", "f8 end cycle frequency")
WAY = record("i8 run", "f8 minutes share")  # a route in one direction; the share that is in service
FLUID = record("f8 served queue frequency unclaimed fresh")
KERB_USE = record("f8 berths busy calls wait backlog")
FLEET = record("f8 start outlay per_minute seats")  # means over the first so many buses
FORECAST = record(
    "f8 cost delay_sum unserved late", "i8 stranded"
)  # `stranded` flows have no route


class Fluid(NamedTuple):
    forecast: Records
    minutes: Floats  # where the steps begin, and the last one ends
    appeared: Floats  # [step, flow], by the start of the step
    fleets: Records  # [buses]
    ways: Records  # [route, direction]
    flows: Records
    kerbs: Records  # [lane, position]
    off: Floats  # per position, of the run in hand


def new_fluid(data: SearchData, routes: int) -> Fluid:
    crowd, limit, depots = data.crowd, data.rules["limit"], data.depots
    origins = np.searchsorted(data.first_flow_from, np.arange(len(data.flows)), "right") - 1
    people = np.bincount(origins, data.flows["passengers"], data.approach.shape[1])
    home = np.repeat(np.arange(len(depots)), depots["end_slot"] - depots["first_slot"])
    approach = np.minimum(data.approach[home], limit) @ people / people.sum()
    fleets = private(FLEET, len(home))
    fleets["start"] = depots["ready"][home] + approach
    fleets["outlay"] = depots["dispatch"][home] + approach * depots["per_minute"][home]
    fleets["per_minute"], fleets["seats"] = depots["per_minute"][home], depots["seats"][home]
    fleets = fleets[np.argsort(fleets["start"], kind="stable")]
    for name in FLEET.names or ():
        fleets[name] = np.cumsum(fleets[name]) / np.arange(1, len(home) + 1)

    minutes = [min(fleets["start"].min(), limit)]
    while minutes[-1] < limit:
        step = max(LEAST_STEP, STEP_GROWTH * (minutes[-1] - minutes[0]))
        minutes.append(min(minutes[-1] + step, limit))
    spans = zip(crowd.first, crowd.first[1:], strict=False)
    appeared = [np.searchsorted(crowd.minutes[a:b], np.add(minutes, INSTANT)) for a, b in spans]
    return Fluid(
        private(FORECAST),
        np.array(minutes),
        np.ascontiguousarray(np.transpose(appeared), float),
        np.append(fleets[:1], fleets),
        private(WAY, routes, 2),
        private(FLUID, len(data.flows)),
        private(KERB_USE, *data.places.shape),
        private(float, data.places.shape[1]),
    )


@kernel_part
def forecast(data: SearchData, fluid: Fluid, routes: Records) -> None:
    """Routes take people in the order given, so the quick ones should come first."""
    result, buses = fluid.forecast, 0
    for route in routes:
        buses += route.buses
    fleet = fluid.fleets[buses]
    _begin(data, fluid, routes, fleet.seats)
    burst = 1.0  # the buses all come at once, which puts them half a turn ahead of a steady flow
    for step in range(len(fluid.minutes) - 1):
        now = max(fluid.minutes[step], min(fleet.start, fluid.minutes[step + 1]))
        if not _set_frequencies(data, fluid, routes, step, now):
            break
        for flow in range(len(fluid.flows)):
            state = fluid.flows[flow]
            state.queue = fluid.appeared[step + 1, flow] - state.served
            state.fresh = fluid.appeared[step + 1, flow] - fluid.appeared[step, flow]
        if now < fluid.minutes[step + 1]:
            for number in range(len(routes)):
                _run_route(data, fluid, routes[number], number, step, now, fleet.seats, burst)
            burst = 0.0
            _queue_for_berths(data, fluid, fluid.minutes[step + 1] - now)

    result.cost = buses * fleet.outlay
    for route in routes:
        result.cost += route.buses * fleet.per_minute * max(route.end - fleet.start, 0.0)
    for flow in range(len(fluid.flows)):
        served, passengers = fluid.flows[flow].served, data.flows[flow].passengers
        result.unserved += passengers - served
        result.stranded += passengers > 0 and served == 0
        if passengers:  # those left behind count as carried at the limit
            result.delay_sum += (passengers - served) * data.rules.limit
            result.delay_sum -= data.crowd.running_sum[data.crowd.first[flow + 1] - 1]


@kernel_part
def _begin(data: SearchData, fluid: Fluid, routes: Records, seats: float) -> None:
    result = fluid.forecast
    result.delay_sum = result.unserved = result.late = 0.0
    result.stranded = 0
    for state in fluid.flows:
        state.served = 0.0
    for lane in range(len(data.lane_size)):
        for position in range(data.lane_size[lane]):
            kerb = fluid.kerbs[lane, position]
            kerb.busy = kerb.calls = kerb.wait = kerb.backlog = 0.0
            if kerb.berths == 0:
                stop = stop_at(data.street, data.places[lane, position].station, lane)
                kerb.berths = data.street.stops[stop].berths
    for number in range(len(routes)):
        route = routes[number]
        route.end = route.cycle = 0.0
        for back in range(2):
            way = fluid.ways[number, back]
            way.share = share_in_service(route.lean, back) if route.buses else 0.0
            if route.buses:
                way.run = way_back(data, route.code) if back else route.code
                way.minutes = run_minutes(data, way.run)
                way.minutes += seats * (data.kerb.board + data.kerb.alight)


@shared
def share_in_service(lean: int, back: int) -> float:
    return min(1 + (-lean if back else lean) / MOST_LEAN, 1.0)


@kernel_part
def _set_frequencies(
    data: SearchData, fluid: Fluid, routes: Records, step: int, now: float
) -> bool:
    """Close the directions that have nobody left, or no time. Says whether any is open."""
    for state in fluid.flows:
        state.frequency = state.unclaimed = 0.0
    running = False
    for number in range(len(routes)):
        route, cycle, most = routes[number], 0.0, 0.0
        for way in fluid.ways[number]:
            in_time = now + way.minutes < data.rules.limit
            if way.share and not (in_time and _add_frequency(data, fluid, way.run, 0.0)):
                way.share = 0.0
            most = max(most, way.share)
        for way in fluid.ways[number, : 2 if most else 0]:
            way.share /= most
            empty = data.empty[origin_of(data, way.run), end_of(data, way.run)]
            cycle += way.share * way.minutes + (1 - way.share) * empty
        route.frequency = route.buses / max(cycle, 0.1)
        route.cycle = route.cycle or cycle
        for way in fluid.ways[number]:
            if way.share:
                running = _add_frequency(data, fluid, way.run, way.share * route.frequency)
    return running


@kernel_part
def _add_frequency(data: SearchData, fluid: Fluid, run: int, frequency: float) -> bool:
    """To each flow that the run takes. Says whether any of them has people left."""
    lane, stops, wanted = lane_of(run), stops_of(run), False
    while stops:
        here, ahead = first_stop(stops), stops & (stops - 1)
        stops = ahead
        while ahead:
            flow, ahead = data.links[lane, here, first_stop(ahead)].flow, ahead & (ahead - 1)
            if flow >= 0 and fluid.flows[flow].served < data.flows[flow].passengers - 1e-6:
                if frequency == 0:
                    return True
                state, wanted = fluid.flows[flow], True
                state.frequency = state.unclaimed = state.frequency + frequency
    return wanted


@kernel_part
def _run_route(
    data: SearchData,
    fluid: Fluid,
    route: Records,
    number: int,
    step: int,
    now: float,
    seats: float,
    burst: float,
) -> None:
    directions = fluid.ways[number, 0].share + fluid.ways[number, 1].share
    for way in fluid.ways[number]:
        if way.share:
            span = min(fluid.minutes[step + 1], data.rules.limit - way.minutes) - now
            frequency = way.share * route.frequency
            runs = frequency * span + burst * way.share * route.buses / (2 * directions)
            used = _run_way(data, fluid, way, frequency, max(runs, 1e-6), seats, now, span)
            # On average, a bus sets off on its last run half a turn before the last of all.
            turn = route.buses / route.frequency / directions
            first = fluid.minutes[0] + way.minutes
            route.end = max(route.end, now + used * span + way.minutes - turn / 2, first)


@kernel_part
def _run_way(
    data: SearchData,
    fluid: Fluid,
    way: Records,
    frequency: float,
    runs: float,
    seats: float,
    now: float,
    span: float,
) -> float:
    """So many runs, over `span` minutes from `now`. Returns the share of those that was needed."""
    lane, stops, result, off = lane_of(way.run), stops_of(way.run), fluid.forecast, fluid.off
    for position in range(data.lane_size[lane]):
        off[position] = 0.0
    clock = aboard = used = 0.0
    while True:
        here, onward = first_stop(stops), stops & (stops - 1)
        kerb = fluid.kerbs[lane, here]
        clock += kerb.wait
        result.delay_sum += off[here] * clock
        aboard -= off[here]
        stand = off[here] / runs * data.kerb.alight + (data.kerb.dwell if onward else 0.0)

        waiting, ahead = 0.0, onward
        while ahead:
            flow, ahead = data.links[lane, here, first_stop(ahead)].flow, ahead & (ahead - 1)
            if flow >= 0 and fluid.flows[flow].frequency:
                state = fluid.flows[flow]
                waiting += state.queue * min(frequency / state.unclaimed, 1.0)
        share, on, ahead = min((runs * seats - aboard) / max(waiting, 1e-9), 1.0), 0.0, onward
        while ahead:
            there, ahead = first_stop(ahead), ahead & (ahead - 1)
            flow = data.links[lane, here, there].flow
            if flow >= 0 and fluid.flows[flow].frequency:
                people = _board(data, fluid, flow, frequency, share, now, span)
                on, off[there] = on + people, off[there] + people
                used = max(used, (data.flows[flow].last_appearance - now) / span)
        result.delay_sum -= on * (clock + stand)
        aboard += on
        used, stand = max(used, aboard / (runs * seats)), stand + on / runs * data.kerb.board
        kerb.busy, kerb.calls = kerb.busy + frequency * stand, kerb.calls + frequency
        clock += stand
        if not onward:
            way.minutes = clock
            return min(used, 1.0)
        clock += data.links[lane, here, first_stop(onward)].minutes
        stops = onward


@kernel_part
def _board(
    data: SearchData,
    fluid: Fluid,
    flow: int,
    frequency: float,
    share: float,
    now: float,
    span: float,
) -> float:
    """A route's part of a queue goes by its frequency, among the routes that are still to come."""
    state, result = fluid.flows[flow], fluid.forecast
    people = share * state.queue * min(frequency / state.unclaimed, 1.0)
    state.unclaimed = max(state.unclaimed - frequency, 1e-9)
    headway = min(1 / state.frequency, data.rules.limit)
    # Whoever finds no backlog waits for the next bus all the same.
    newcomers = min(state.fresh / max(state.queue, 1e-9), 1.0) * share
    boarding = now + span / 2 + newcomers * WAIT_IN_HEADWAYS * headway
    result.delay_sum += people * boarding
    if people > 0 and data.rules.max_wait < math.inf:
        middle = data.crowd.first[flow] + int(state.served + people / 2 - 1e-6)
        longest = boarding + headway / 2 - data.crowd.minutes[middle]
        result.late += people * min(max((longest - data.rules.max_wait) / headway, 0.0), 1.0)
    state.served, state.queue = state.served + people, state.queue - people
    return people


@kernel_part
def _queue_for_berths(data: SearchData, fluid: Fluid, span: float) -> None:
    """The wait of an M/D/c queue, by Sakasegawa's formula, and what builds up past capacity."""
    for lane in range(len(data.lane_size) if data.rules.berths else 0):
        for position in range(data.lane_size[lane]):
            kerb = fluid.kerbs[lane, position]
            use = kerb.busy / kerb.berths
            kerb.backlog = max(kerb.backlog + (use - 1) * span, 0.0)
            kerb.wait, use = kerb.backlog, min(use, MOST_USE)
            if use > 0.25:
                odds = use ** (math.sqrt(2 * kerb.berths + 2) - 1) / (kerb.berths * (1 - use))
                kerb.wait += odds * kerb.busy / kerb.calls / 2
            kerb.busy = kerb.calls = 0.0
