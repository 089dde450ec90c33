"""Changes to a whole route, and so to all its buses at once: for `routes`."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.kernels.compiling import Ints
from solver.local_search.search import NO_ROUTES
from solver.simulation.events import new_day, play
from solver.timetable.orders import to_itineraries
from solver.timetable.runs import NO_RUN, STOP_BITS, lane_of, reverse, stops_of
from solver.timetable.search_data import ROUTES, SearchData
from solver.timetable.solution import pack, unpack

TRIES = 12  # for an edit that leaves no flow without a route


def routes_of(data: SearchData, solution: Ints) -> Ints:
    """Under `routes`, the forward runs of the solution's routes; else none."""
    if data.rules["strategy"] != ROUTES:
        return NO_ROUTES
    runs = {duty.runs[-1] for duty in unpack(solution)}
    return np.unique(np.array([_forward(data, run) for run in runs], np.int64))


def with_route(data: SearchData, solution: Ints, old: int, new: int) -> Ints:
    """Where a run comes to start further down the line, its hold moves on by that drive."""
    swap = {old: new, _back(data, old): _back(data, new)}
    later = {run: _hundredths_between(data, run, other) for run, other in swap.items()}

    def swapped(words: tuple[int, ...]) -> Iterator[int]:
        for word, following in pairwise((*words, NO_RUN)):
            yield word - later.get(following, 0) if word < 0 else swap.get(word, word)

    return pack(duty._replace(runs=tuple(swapped(duty.runs))) for duty in unpack(solution))


def _hundredths_between(data: SearchData, run: int, other: int) -> int:
    """From the start of a run to that of another, if it calls there."""
    stops = _positions(data, run)
    stops = stops[stops <= _positions(data, other)[0]] if other & run & STOP_BITS else stops[:0]
    minutes = data.links["minutes"][lane_of(run), stops[:-1], stops[1:]] + data.kerb["dwell"]
    return math.ceil(100 * minutes.sum() - 1e-6)


def with_route_edited(data: SearchData, solution: Ints, random: np.random.Generator) -> Ints:
    """One route gains or loses a stop or two. Every flow keeps a route, or nothing changes."""
    routes = routes_of(data, solution).tolist()
    for _ in range(TRIES if routes else 0):
        old = new = routes[random.integers(len(routes))]
        for position in random.integers(data.lane_size[lane_of(old)], size=random.integers(1, 3)):
            new ^= 1 << int(position)
        others = [new if route == old else route for route in routes]
        enough = stops_of(new).bit_count() > 1 and new != old
        if enough and _carried(data, routes) <= _carried(data, others):
            return with_route(data, solution, old, new)
    return solution


def idle_stops(data: SearchData, solution: Ints) -> dict[int, int]:
    """For each route that has some, the stops at which none of its buses has a passenger."""
    orders = to_itineraries(data, solution)
    day = new_day(data.street, len(orders.depot), len(orders.station))
    play(data.street, orders, day)
    busy = day.calls["on"] + day.calls["off"] > 0
    # Runs are told apart by the sum of a large number for each of their stations.
    marks = np.random.default_rng(0).integers(2**50, size=len(data.empty))
    signs = np.add.reduceat(marks[orders.station], orders.first_stop[:-1])
    signs = signs.repeat(np.diff(orders.first_stop))
    idle = {}
    for route in routes_of(data, solution).tolist():
        positions = _positions(data, route)
        stations = data.places["station"][lane_of(route), positions]
        used = np.isin(stations, orders.station[busy & (signs == marks[stations].sum())])
        if not used.all() and used.sum() > 1:
            idle[route] = sum(1 << int(position) for position in positions[~used])
    return idle


def _back(data: SearchData, run: int) -> int:
    return reverse(run, int(data.lane_size[lane_of(run)]))


def _forward(data: SearchData, run: int) -> int:
    return _back(data, run) if lane_of(run) & 1 else run


def _positions(data: SearchData, run: int) -> Ints:
    return np.flatnonzero(run >> np.arange(data.places.shape[1]) & 1)


def _carried(data: SearchData, routes: list[int]) -> set[int]:
    """The flows that the routes take, either way."""
    flows: set[int] = set()
    for run in (*routes, *(_back(data, route) for route in routes)):
        stops = _positions(data, run)
        flows.update(data.links["flow"][lane_of(run)][np.ix_(stops, stops)].flat)
    return flows
