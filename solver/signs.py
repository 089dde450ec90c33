"""A plan's routes: what the signs on its buses say.

It works on a plan's JSON, so that a stored plan can be given its routes without the simulator.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from string import ascii_uppercase
from typing import Any

from solver.scenario import stations_of

Row = dict[str, Any]


def sign_routes(
    buses: Sequence[Row],
    sections: Sequence[Sequence[str]],
    in_use: Mapping[frozenset[str], str] | None = None,
) -> list[Row]:
    """The routes of a plan's buses, busiest first. Each run is given its `route`, in place.

    A route of `in_use` keeps its id, and no other takes it: it is on signs and posters already.
    """
    in_use = in_use or {}
    runs_on: dict[frozenset[str], list[tuple[int, Row]]] = defaultdict(list)
    for number, bus in enumerate(buses):
        for run in bus["runs"]:
            if run["stops"]:  # a faulty plan may have an empty run
                runs_on[frozenset(stations_of(run))].append((number, run))
    routes = {stations: _describe(runs, sections) for stations, runs in runs_on.items()}
    taken = set(in_use.values())
    free_ids = (name for name in _letters() if name not in taken)
    signed = []
    for stations in sorted(routes, key=lambda stations: -routes[stations]["passengers"]):
        name = in_use.get(stations) or next(free_ids)
        signed.append({"id": name} | routes[stations])
        for _, run in runs_on[stations]:
            run["route"] = name
    return signed


def _describe(runs: Sequence[tuple[int, Row]], sections: Sequence[Sequence[str]]) -> Row:
    calls = dict.fromkeys(stations_of(runs[0][1]))
    order = next((section for section in sections if calls.keys() <= set(section)), list(calls))
    stops = [run["stops"] for _, run in runs]
    return {
        "stations": [station for station in order if station in calls],
        "buses": len({bus for bus, _ in runs}),
        "runs": len(runs),
        "passengers": sum(sum(stop["board"].values()) for run in stops for stop in run),
        "first_minute": min(run[0]["depart_minute"] for run in stops),
        "last_minute": max(run[-1]["arrive_minute"] for run in stops),
    }


def _letters() -> Iterator[str]:
    """A to Z, then AA, AB and so on."""
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))
