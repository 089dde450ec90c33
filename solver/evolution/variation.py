"""New solutions from old ones."""

from collections import Counter

import numpy as np

from solver.evolution.operators import differential_child, normal_children
from solver.kernels.compiling import Ints
from solver.local_search.runs import lane_of, reverse, stops_of
from solver.local_search.search import NO_ROUTES
from solver.local_search.search_data import ROUTES, SearchData
from solver.local_search.solution import pack, unpack

LEAST_SIMILARITY = 0.4
ROUTE_EDITS = 12  # tried, for one that leaves no flow without a route


def cross(a: Ints, b: Ints, random: np.random.Generator, *, differential: bool) -> Ints | None:
    """A child by one of the paper's operators, on its encoding: how many buses have each duty.

    None for parents that share few duties. Their child would be a heap of unrelated buses, which
    no short local search can put right.
    """
    counts = Counter(unpack(a)), Counter(unpack(b))
    if (counts[0] & counts[1]).total() < LEAST_SIMILARITY * counts[0].total():
        return None
    duties = sorted(counts[0] | counts[1])
    parents = np.array([[count[duty] for duty in duties] for count in counts], float)
    genes = (
        differential_child(parents, random) if differential else normal_children(parents, random)[0]
    )
    genes = np.floor(np.clip(genes, 0, parents.max(axis=0)) + random.random(len(duties)))
    return pack(duty for duty, n in zip(duties, genes.tolist(), strict=True) for _ in range(int(n)))


def without_buses(solution: Ints, count: int, random: np.random.Generator) -> Ints:
    """The solution less some buses, mostly ones with few runs. One always stays."""
    if count <= 0:
        return solution
    duties = list(unpack(solution))
    size = np.array([len(duty.runs) for duty in duties]) * random.uniform(1, 2, len(duties))
    kept = np.sort(np.argsort(size)[min(count, len(duties) - 1) :])
    return pack(duties[i] for i in kept)


def routes_of(data: SearchData, solution: Ints) -> Ints:
    """Under `routes`, the forward runs of the solution's routes; else none."""
    if data.rules["strategy"] != ROUTES:
        return NO_ROUTES
    return np.unique(np.array([_forward(data, d.runs[-1]) for d in unpack(solution)], np.int64))


def with_route_edited(data: SearchData, solution: Ints, random: np.random.Generator) -> Ints:
    """One route gains or loses a stop, or both. Every flow keeps a route, or nothing changes."""
    routes = routes_of(data, solution).tolist()
    for _ in range(ROUTE_EDITS if routes else 0):
        old = new = routes[random.integers(len(routes))]
        size = int(data.lane_size[lane_of(old)])
        for position in random.integers(size, size=random.integers(1, 3)).tolist():
            new ^= 1 << position
        others = [new if route == old else route for route in routes]
        enough = stops_of(new).bit_count() > 1 and new != old
        if enough and _carried(data, routes) <= _carried(data, others):
            swap = {old: new, reverse(old, size): reverse(new, size)}
            return pack(
                duty._replace(runs=tuple(swap.get(word, word) for word in duty.runs))
                for duty in unpack(solution)
            )
    return solution


def _forward(data: SearchData, run: int) -> int:
    return reverse(run, int(data.lane_size[lane_of(run)])) if lane_of(run) & 1 else run


def _carried(data: SearchData, routes: list[int]) -> set[int]:
    """The flows that the routes take, either way."""
    flows: set[int] = set()
    for route in routes:
        for run in (route, reverse(route, int(data.lane_size[lane_of(route)]))):
            stops = np.flatnonzero(run >> np.arange(data.places.shape[1]) & 1)
            flows.update(data.links["flow"][lane_of(run)][np.ix_(stops, stops)].flat)
    return flows
