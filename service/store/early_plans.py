"""The routes, stops and waits of a plan that was stored without them, in format 1.

They are read off its stored times and loads. Nothing is simulated, so no change to the simulator
can alter them. Such a plan had no berths, no boarding time, no limit on waiting and no parent.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.scenario import stations_of
from solver.signs import sign_routes

Json = dict[str, Any]


def appearances(windows_by_flow: Sequence[Sequence[Json]]) -> list[NDArray[np.float64]]:
    """For each flow, the minute at which each of its passengers turns up, earliest first."""

    def spread(window: Json) -> NDArray[np.float64]:
        first, last, count = window["from_minute"], window["until_minute"], window["passengers"]
        return first + (last - first) * (np.arange(count) + 0.5) / count

    return [np.sort(np.concatenate([[], *map(spread, flow)])) for flow in windows_by_flow]


def figures(plan: Json, appeared: Sequence[NDArray[np.float64]]) -> Json:
    """What the summary lacks. The longest wait is as exact as the stored times: to 0.01."""
    boardings = defaultdict(list)
    for run in _runs(plan):
        for stop in run["stops"]:
            for there, people in stop["board"].items():
                boardings[stop["station"], there].append((stop["depart_minute"], people))
    longest = 0.0
    for flow, minutes in zip(plan["flows"], appeared, strict=True):
        gone = 0  # The earliest go first, so the first on each bus has waited longest.
        for depart_minute, people in sorted(boardings[flow["from"], flow["to"]]):
            longest = max(longest, depart_minute - float(minutes[gone]))
            gone += people
    return {
        "route_count": len({frozenset(stations_of(run)) for run in _runs(plan)}),
        "longest_wait_minutes": round(longest, 2),
        "waited_too_long": 0,
        "berth_wait_minutes": 0.0,
        "buses_changed": 0,
    }


def add_routes_and_stops(plan: Json, sections: Sequence[list[str]]) -> None:
    """`sections` are the stations of each, in the line's order."""
    plan["routes"] = sign_routes(plan["buses"], sections)
    plan["stops"] = _stops(plan, sections)


def _stops(plan: Json, sections: Sequence[list[str]]) -> list[Json]:
    """Each direction of each section in turn, in running order."""
    lanes = [lane for section in sections for lane in (section, section[::-1])]
    calls = defaultdict(list)
    for run in _runs(plan):
        number = _lane_of(stations_of(run), lanes)
        for stop in run["stops"]:
            calls[number, lanes[number].index(stop["station"])].append(stop)
    return [
        {
            "station": lanes[number][place],
            "toward": lanes[number][-1],
            "berths": None,
            "peak_buses": _most_at_once(stops),
            "berth_wait_minutes": 0.0,
        }
        for (number, place), stops in sorted(calls.items())
    ]


def _most_at_once(stops: Sequence[Json]) -> int:
    """At one instant, buses leave before others come. One that does not stand counts itself."""
    arrive, depart = np.array([(stop["arrive_minute"], stop["depart_minute"]) for stop in stops]).T
    come, gone = (np.searchsorted(np.sort(times), arrive, "right") for times in (arrive, depart))
    return int((come - gone + (arrive == depart)).max())


def _runs(plan: Json) -> Iterator[Json]:
    return (run for bus in plan["buses"] for run in bus["runs"])


def _lane_of(stations: Sequence[str], lanes: Sequence[list[str]]) -> int:
    return next(
        number
        for number, lane in enumerate(lanes)
        if [station for station in lane if station in stations] == list(stations)
    )
