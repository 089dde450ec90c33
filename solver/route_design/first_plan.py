"""From routes and their numbers of buses to a first plan, for the local search to finish."""

import math

import numpy as np

from solver.kernels.compiling import Ints
from solver.local_search.runs import lane_of, reverse, stops_of
from solver.local_search.search_data import SearchData
from solver.local_search.solution import Duty, pack
from solver.route_design.choice import Design
from solver.route_design.frequencies import BACKWARD, BOTH_WAYS

MOST_RUNS = 500


def first_plan(data: SearchData, design: Design) -> Ints:
    """Each route's buses, evenly spaced while people still come, for as long as it is needed."""
    depots, duties = data.depots, []
    spare = depots["end_slot"] - depots["first_slot"]
    arriving = data.flows["last_appearance"].max() > depots["ready"].min()
    # The first bus of every route chooses its depot before the second of any.
    turns = [((nth + 0.5) / r["buses"], nth, r) for r in design.routes for nth in range(r["buses"])]
    for share, nth, route in sorted(turns, key=lambda turn: turn[0]):
        code = int(route["code"])
        ways = [code, reverse(code, int(data.lane_size[lane_of(code)]))]
        both = route["way"] == BOTH_WAYS
        ways = ways[:: 1 - 2 * (nth % 2)] if both else [ways[int(route["way"] == BACKWARD)]]
        stops = stops_of(ways[0])
        origin = data.places["station"][lane_of(ways[0]), (stops & -stops).bit_length() - 1]
        reach = np.where(spare > 0, depots["ready"] + data.approach[:, origin], np.inf)
        depot, turn = int(reach.argmin()), max(route["cycle"], 0.1) / len(ways)
        if not math.isfinite(reach[depot]):
            continue
        spare[depot] -= 1
        later = share * turn / 2 * arriving
        runs = round((route["end"] - reach[depot] - later) / turn + (0 if both else 0.5))
        leave = round((depots["ready"][depot] + later) * 100)
        duties.append(
            Duty(
                depot, leave, tuple(ways[k % len(ways)] for k in range(np.clip(runs, 1, MOST_RUNS)))
            )
        )
    return pack(duties)
