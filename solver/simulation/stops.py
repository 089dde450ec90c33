"""How busy each stop is: one station, in one direction of one section."""

from typing import Any

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records
from solver.model.problem import Problem
from solver.simulation.events import LAST_TICK
from solver.simulation.simulator import Outcome
from solver.simulation.street import ANY_NUMBER, OUTSIDE


def describe_stops(problem: Problem, outcome: Outcome) -> list[dict[str, Any]]:
    """The stops that buses call at, lane by lane in running order."""
    calls, stops = outcome.calls, outcome.street.stops
    peak = np.zeros(len(stops), np.int64)
    np.maximum.at(peak, calls["stop"], _buses_present(calls))
    queued = np.bincount(calls["stop"], calls["arrive"] - calls["reach"], len(stops))

    def running_order(stop: int) -> tuple[int, int]:
        station, lane, _ = stops[stop].tolist()
        return (
            (len(problem.lanes), 0)
            if lane == OUTSIDE
            else (lane, problem.lanes[lane].index(station))
        )

    rows = []
    for stop in sorted(np.flatnonzero(peak).tolist(), key=running_order):
        station, lane, berths = stops[stop].tolist()
        rows.append(
            {
                "station": problem.stations[station],
                "toward": None if lane == OUTSIDE else problem.stations[problem.lanes[lane][-1]],
                "berths": None if berths == ANY_NUMBER else berths,
                "peak_buses": int(peak[stop]),
                "berth_wait_minutes": round(float(queued[stop]), 2),
            }
        )
    return rows


def _buses_present(calls: Records) -> Ints:
    """Per call: the buses that stand or queue at the stop as this one reaches it, itself too."""

    def keys(minutes: Floats) -> Ints:
        ticks = np.rint(np.minimum(minutes * 1e6, LAST_TICK)).astype(np.int64)
        return calls["stop"].astype(np.int64) * int(2 * LAST_TICK) + ticks

    reach, depart = keys(calls["reach"]), keys(calls["depart"])
    come = np.searchsorted(np.sort(reach), reach, side="right")
    gone = np.searchsorted(np.sort(depart), reach, side="right")
    return come - gone + (reach == depart)
