"""From routes and their numbers of buses to a first plan, for the local search to finish."""

import math
from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from solver.kernels.compiling import Ints, Records
from solver.route_design.choice import Design
from solver.route_design.frequencies import share_in_service
from solver.timetable.runs import lane_of, reverse, stops_of
from solver.timetable.search_data import SearchData
from solver.timetable.solution import Duty, pack

MOST_RUNS = 500
GOLDEN = 0.618  # its multiples spread evenly between 0 and 1


def first_plan(data: SearchData, design: Design) -> Ints:
    """Each route's buses, from the nearest depots, for as long as the model needs the route."""
    depots, duties = data.depots, []
    spare = depots["end_slot"] - depots["first_slot"]
    arriving = data.flows["last_appearance"].max() > depots["ready"].min()
    # The first bus of every route chooses its depot before the second of any.
    turns = [((nth + 0.5) / r["buses"], nth, r) for r in design.routes for nth in range(r["buses"])]
    for share, nth, route in sorted(turns, key=lambda turn: turn[0]):
        runs = _runs(data, route, nth)
        first = next(runs)
        stops = stops_of(first)
        origin = data.places["station"][lane_of(first), (stops & -stops).bit_length() - 1]
        reach = np.where(spare > 0, depots["ready"] + data.approach[:, origin], np.inf)
        depot = int(reach.argmin())
        if not math.isfinite(reach[depot]):
            continue
        spare[depot] -= 1
        in_service = sum(share_in_service(route["lean"], back) for back in (0, 1))
        turn = max(route["cycle"], 0.1) / in_service
        later = share * turn / 4 * arriving
        count = round((route["end"] - reach[depot] - later) / turn + (2 - in_service) / 2)
        more = islice(runs, int(np.clip(count, 1, MOST_RUNS)) - 1)
        duties.append(Duty(depot, round((depots["ready"][depot] + later) * 100), (first, *more)))
    return pack(duties)


def _runs(data: SearchData, route: Records, nth: int) -> Iterator[int]:
    """Out and back without end, less the runs that this bus does empty."""
    code = int(route["code"])
    ways = code, reverse(code, int(data.lane_size[lane_of(code)]))
    credit = [nth // 2 * GOLDEN % 1] * 2
    for back in cycle((nth % 2, 1 - nth % 2)):
        credit[back] += share_in_service(route["lean"], back)
        if credit[back] >= 1:
            credit[back] -= 1
            yield ways[back]
