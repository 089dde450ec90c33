"""Sections by walking the line, and routes by trying every one."""

from itertools import groupby, pairwise


def closed_hops(scenario, line):
    """The hops of a line that lose their trains. Hop `h` joins its stations `h` and `h + 1`."""
    stations = line["stations"]
    hops, ring = len(stations) - 1, stations[0] == stations[-1]

    def reverses_at(position):
        if not ring and not 0 < position < hops:
            return True
        return stations[position % hops] in line.get("turnbacks", stations)

    closed = set()
    for closure in scenario["closures"]:
        if closure["line"] != line["id"]:
            continue
        low, high = sorted((stations.index(closure["from"]), stations.index(closure["to"])))
        if low == high:
            low, high = low - 1, high + 1
        elif ring and low + hops - high < high - low:
            low, high = high, low + hops
        while not reverses_at(low):
            low -= 1
        while not reverses_at(high):
            high += 1
        closed |= {hop % hops for hop in range(low, high) if ring or 0 <= hop < hops}
    return closed


def best_routes(scenario, origin, destination):
    """Every route that no tie-break rejects, as hops of (from, to, line's position, closed)."""
    hops = []
    for position, line in enumerate(scenario["lines"]):
        closed = closed_hops(scenario, line)
        for hop, (a, b) in enumerate(pairwise(line["stations"])):
            hops += [(a, b, position, hop in closed), (b, a, position, hop in closed)]

    def routes(here, seen):
        if here == destination:
            yield []
            return
        for hop in hops:
            if hop[0] == here and hop[1] not in seen:
                yield from ([hop, *rest] for rest in routes(hop[1], {*seen, hop[1]}))

    def rank(route):
        lines = [hop[2] for hop in route]
        changes = sum(a != b for a, b in pairwise(lines))
        return len(route), changes, sum(hop[3] for hop in route), lines

    found = list(routes(origin, {origin}))
    best = min(map(rank, found), default=None)
    return [route for route in found if rank(route) == best]


def closed_parts(route):
    """Where a route enters and leaves each section."""
    parts = [list(hops) for _, hops in groupby(route, key=lambda hop: hop[2:])]
    return {(part[0][0], part[-1][1]) for part in parts if part[0][3]}
