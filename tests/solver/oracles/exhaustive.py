"""The true front of a tiny case, from every plan that `single` or `combined` allows.

Everybody must be present at minute 0 and every hop must take time. Buses leave when ready.
"""

from collections import Counter
from itertools import chain, combinations_with_replacement, count, permutations, product


def true_front(simulator, stations, strategy):
    """(cost, delay) of the best plans that carry everybody, cheapest first."""
    fleets = []
    for name, depot in simulator.depots.items():
        duties = list(_duties(simulator, name, stations, strategy))
        fleets.append(list(combinations_with_replacement([None, *duties], depot["buses"])))

    points = []
    for choice in product(*fleets):
        buses = [bus for bus in chain(*choice) if bus]
        if _has_seats_for_all(simulator, buses) and not (r := simulator.replay(buses)).unserved:
            points.append((r.cost, r.delay))
    front = []
    for cost, delay in sorted(points):
        if not front or delay < front[-1][1] - 1e-9:
            front.append((cost, delay))
    return front


def _duties(simulator, depot, stations, strategy):
    runs = list(permutations(stations, 2))
    cycles = [[run] for run in runs]
    if strategy == "combined":
        cycles += [[a, b] for a, b in product(runs, runs) if a[1] == b[0]]
    for cycle in cycles:
        if simulator.people.keys().isdisjoint(cycle):
            continue
        for repeats in count(1):
            timetable = simulator.drive(depot, cycle * repeats, simulator.ready(depot))
            if timetable[-1][-1].arrive > simulator.limit:
                break
            yield depot, cycle * repeats, None


def _has_seats_for_all(simulator, buses):
    seats = Counter()
    for depot, runs, _ in buses:
        size = simulator.seats(depot)
        for run in runs:
            seats[run] += size
    return all(seats[flow] >= len(people) for flow, people in simulator.people.items())
