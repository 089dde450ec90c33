"""Driving times, from the `minutes` table, else the `km` table, else coordinates."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats
from solver.scenario import Depot, Line, Scenario, Station, Table

EARTH_RADIUS_KM = 6371.0088


class TravelTimes(NamedTuple):
    """Minutes; infinite where the scenario gives no way to tell."""

    loaded: Floats  # [station, station], within a run
    empty: Floats  # [station, station], between runs
    approach: Floats  # [depot, station]
    dwell: float


def find_travel_times(scenario: Scenario, stations: Sequence[str]) -> TravelTimes:
    travel, count = scenario.travel, len(stations)
    by_id = {station.id: station for station in scenario.stations}
    places: list[Station | Depot] = [*(by_id[station] for station in stations), *scenario.depots]
    ids = [place.id for place in places]

    given = _look_up(travel.minutes, ids, scenario.lines)
    km = _look_up(travel.km, ids, scenario.lines)
    points = coordinates(places)
    km = np.where(np.isnan(km), great_circle_km(points, points) * travel.detour_factor, km)

    def minutes(kmh: float) -> Floats:
        with np.errstate(over="ignore"):
            times = np.where(np.isnan(given), 60 * km / kmh, given)
        np.fill_diagonal(times, 0)
        return np.where(np.isnan(times), np.inf, times)

    loaded, empty = minutes(travel.loaded_kmh), minutes(travel.empty_kmh)
    return TravelTimes(
        loaded[:count, :count].copy(),
        empty[:count, :count].copy(),
        empty[count:, :count].copy(),
        float(travel.dwell_minutes),
    )


def coordinates(places: Sequence[Station | Depot]) -> Floats:
    """[place] → latitude, longitude; NaN where not given."""
    return np.array([(place.lat, place.lon) for place in places], np.float64).reshape(-1, 2)


def great_circle_km(a: Floats, b: Floats) -> Floats:
    """[a, b], by the haversine formula."""
    p, q = np.radians(a[:, :1]), np.radians(b[:, 0])
    east = np.radians(b[:, 1] - a[:, 1:])
    h = np.sin((q - p) / 2) ** 2 + np.cos(p) * np.cos(q) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(h, 1)))


def _look_up(table: Table, ids: Sequence[str], lines: Sequence[Line]) -> Floats:
    """The entry a→b, else b→a, else the sum of the hops along one line, else NaN."""
    number = {place: i for i, place in enumerate(ids)}
    found = np.full((len(ids), len(ids)), np.nan)
    for a in table.keys() & number.keys():
        row = table[a]
        known = list(row.keys() & number.keys())
        found[number[a], [number[b] for b in known]] = [row[b] for b in known]
    found = np.where(np.isnan(found), found.T, found)

    for line in lines if table else ():
        stations = line.stations[:-1] if line.is_ring else line.stations
        positions = [i for i, station in enumerate(stations) if station in number]
        if len(positions) > 1:
            wanted = [number[stations[i]] for i in positions]
            block = np.ix_(wanted, wanted)
            sums = _hop_sums(table, line, positions)
            found[block] = np.where(np.isnan(found[block]), sums, found[block])
    return found


def _hop_sums(table: Table, line: Line, positions: list[int]) -> Floats:
    """[from, to] between some positions of a line. On a ring, the lesser way round."""

    def entry(a: str, b: str) -> float:
        return table.get(a, {}).get(b, table.get(b, {}).get(a, np.nan))

    start, end = np.meshgrid(positions, positions, indexing="ij")
    hops = len(line.stations) - 1
    if line.is_ring:
        end = np.where(end < start, end + hops, end)

    def along(values: list[float]) -> Floats:
        laps = np.array([0, *values, *values])
        sums, gaps = np.cumsum(np.nan_to_num(laps)), np.cumsum(np.isnan(laps))
        return np.where(
            (end >= start) & (gaps[end] == gaps[start]), sums[end] - sums[start], np.nan
        )

    forward = along([entry(a, b) for a, b in pairwise(line.stations)])
    backward = along([entry(b, a) for a, b in pairwise(line.stations)])
    return np.fmin(forward, backward.T)
