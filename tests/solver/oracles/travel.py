"""One driving time at a time."""

import math
from itertools import pairwise


def minutes_between(scenario, a, b, speed):
    """`speed` is "loaded_kmh" or "empty_kmh"."""
    travel = scenario["travel"]
    if a == b:
        return 0
    minutes = _from_table(scenario, travel.get("minutes", {}), a, b)
    if minutes is not None:
        return minutes
    km = _from_table(scenario, travel.get("km", {}), a, b)
    if km is None:
        km = _arc_km(scenario, a, b) * travel.get("detour_factor", 1.3)
    return 60 * km / travel[speed]


def _entry(table, a, b):
    return table.get(a, {}).get(b, table.get(b, {}).get(a))


def _from_table(scenario, table, a, b):
    if _entry(table, a, b) is not None:
        return _entry(table, a, b)
    for line in scenario["lines"]:
        ways = [[_entry(table, *hop) for hop in pairwise(way)] for way in _ways(line, a, b)]
        if sums := [sum(way) for way in ways if None not in way]:
            return min(sums)
    return None


def _ways(line, a, b):
    """The stations from `a` to `b` along a line: one way, or two on a ring."""
    stations = line["stations"]
    if stations[0] == stations[-1]:
        stations = stations[:-1] * 2
    for order in (stations, stations[::-1]):
        onward = order[order.index(a) :] if a in order else []
        if b in onward:
            yield onward[: onward.index(b) + 1]


def _arc_km(scenario, a, b):
    """From the chord between two points of the unit sphere."""
    places = {place["id"]: place for place in scenario["stations"] + scenario["depots"]}

    def point(place):
        lat, lon = math.radians(place["lat"]), math.radians(place["lon"])
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 6371.0088 * 2 * math.asin(min(math.dist(point(places[a]), point(places[b])) / 2, 1))
