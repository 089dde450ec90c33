"""The cycles that a bus may repeat under `nsga2` and `nsga2_improved`: one run, or two in turn."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.timetable.runs import lane_of, make_run, reverse, stops_of
from solver.timetable.search_data import ALL_STOP, COMBINED, FLEXIBLE, ROUTES, SINGLE, SearchData

MOST_RELAYS = 5000

Cycle = tuple[tuple[int, int, int], int]  # its row, and its people


class Cycles(NamedTuple):
    runs: Ints  # sorted rows of: first run, second run, runs per repeat
    people: Floats  # about how many each could carry
    routes: Ints  # under `routes`, those that every plan shares


def find_cycles(data: SearchData, routes: Ints, most: int) -> Cycles:
    """Those that carry somebody. Of too many, relays go first, and then the least busy."""
    strategy = data.rules["strategy"]
    found: list[Cycle] = []
    if strategy in (SINGLE, COMBINED, FLEXIBLE):
        found += [((run, run, 1), n) for run, n in data.flows[["run", "passengers"]].tolist()]
    if strategy in (COMBINED, FLEXIBLE):
        found += islice(_relays(data), MOST_RELAYS)
    if strategy in (ALL_STOP, FLEXIBLE):
        for lane, size in enumerate(data.lane_size.tolist()):
            found.append(_there_and_back(data, make_run(lane, (1 << size) - 1)))
    if strategy == ROUTES:
        for route in routes.tolist():
            for run in (route, _way_back(data, route)):
                found += [_there_and_back(data, run), ((run, run, 1), _people_on(data, run))]
    useful = sorted((cycle for cycle in found if cycle[1]), key=lambda c: (c[0][2], -c[1]))
    kept = sorted(useful[:most])
    runs = np.array([row for row, _ in kept], np.int64).reshape(-1, 3)
    return Cycles(runs, np.array([people for _, people in kept], float), routes)


def _relays(data: SearchData) -> Iterator[Cycle]:
    """Those of the busiest flows first."""
    flows = data.flows[["run", "passengers"]].tolist()
    for run, people in sorted(flows, key=lambda flow: -flow[1]):
        end = data.places["station"][lane_of(run), stops_of(run).bit_length() - 1]
        for onward, others in flows[data.first_flow_from[end] : data.first_flow_from[end + 1]]:
            yield (run, onward, 2), 2 * min(people, others)


def _there_and_back(data: SearchData, run: int) -> Cycle:
    back = _way_back(data, run)
    return (run, back, 1), _people_on(data, run) + _people_on(data, back)


def _way_back(data: SearchData, run: int) -> int:
    return reverse(run, int(data.lane_size[lane_of(run)]))


def _people_on(data: SearchData, run: int) -> int:
    stops = np.flatnonzero(run >> np.arange(data.places.shape[1]) & 1)
    flows = data.links["flow"][lane_of(run)][np.ix_(stops, stops)]
    return int(data.flows["passengers"][flows[flows >= 0]].sum())
