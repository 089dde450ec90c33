"""What stations' positions say about a list: which are one place, and how a line runs."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from service.spreadsheets.cells.places import Entry
from solver.model.travel import great_circle_km

MOST_STATIONS = 300
# Platforms of one station lie closer than this, and so does a station to its own next position.
SAME_PLACE_KM = 0.5


def has_position(station: Entry) -> bool:
    return all(type(station.get(key)) in (int, float) for key in ("lat", "lon"))


def km_between(stations: Sequence[Entry], others: Sequence[Entry]) -> np.ndarray:
    here, there = (np.array([[s["lat"], s["lon"]] for s in each]) for each in (stations, others))
    return great_circle_km(here.astype(float), there.astype(float))


def straightened(stations: Sequence[Entry]) -> tuple[list[int], float]:
    """A short path through the stations, and how many times as long their own order is."""
    given = list(range(len(stations)))
    if not 2 < len(stations) <= MOST_STATIONS or not all(map(has_position, stations)):
        return given, 1
    km = km_between(stations, stations)
    path = _greedy_path(km)
    own, short = (sum(km[a, b] for a, b in pairwise(order)) for order in (given, path))
    return (path, own / short) if own > short > 0 else (given, 1)


def doubles_back(stations: Sequence[Entry]) -> int | None:
    """The first of two neighbours that would shorten their stretch by a third if swapped."""
    if not 3 < len(stations) <= MOST_STATIONS or not all(map(has_position, stations)):
        return None
    km = km_between(stations, stations)
    for b in range(1, len(stations) - 2):
        a, c, d = b - 1, b + 1, b + 2
        if km[a, c] + km[b, d] < 0.7 * (km[a, b] + km[c, d]):
            return b
    return None


def _greedy_path(km: np.ndarray) -> list[int]:
    """Joins the nearest two ends of different pieces, until one piece is left."""
    count = len(km)
    pieces = {station: [station] for station in range(count)}  # by each of its ends
    firsts, seconds = np.triu_indices(count, 1)
    for edge in np.argsort(km[firsts, seconds], kind="stable").tolist():
        a, b = int(firsts[edge]), int(seconds[edge])
        if a not in pieces or b not in pieces or pieces[a] is pieces[b]:
            continue
        left, right = pieces.pop(a), pieces.pop(b)
        joined = (left if left[-1] == a else left[::-1]) + (right if right[0] == b else right[::-1])
        if len(joined) == count:
            return joined
        pieces[joined[0]] = pieces[joined[-1]] = joined
    return list(range(count))
