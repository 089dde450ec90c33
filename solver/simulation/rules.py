"""The rules of a drive and of a stop. The simulator and the search both call these.

A bus reaches a stop, takes a berth (it *arrives*), lets people off, dwells, gives out its seats
(*boarding*), lets people on, and departs. At a run's last stop it departs once they are off.
"""

import numpy as np

from solver.kernels.compiling import Records, kernel_part, record, shared
from solver.model.flows import INSTANT, Crowd, appeared

KERB = record("f8 dwell board alight")  # minutes: for each stop, and each person on and off
SLOWDOWN = record("f8 from_minute factor")


@shared
def drive_end(slowdowns: Records, start: float, minutes: float) -> float:
    """When a drive that usually takes `minutes` ends. `slowdowns` are earliest first."""
    low, high = 0, len(slowdowns)
    while low < high:
        middle = (low + high) >> 1
        if slowdowns[middle]["from_minute"] <= start + INSTANT:
            low = middle + 1
        else:
            high = middle
    return start + (slowdowns[low - 1]["factor"] * minutes if low else minutes)


@kernel_part
def alighted_minute(kerb: Records, arrive: float, off: float) -> float:
    return arrive + off * kerb.alight


@kernel_part
def boarding_minute(kerb: Records, arrive: float, off: float) -> float:
    return alighted_minute(kerb, arrive, off) + kerb.dwell


@kernel_part
def depart_minute(kerb: Records, boarding: float, on: float) -> float:
    return boarding + on * kerb.board


@kernel_part
def seats_for(queued: int, waiting: int, free: int) -> int:
    """Of `waiting` people, how many of the first `queued` board: a share, rounded half up."""
    if waiting <= free:
        return queued
    return int(np.uint64(2 * free * queued + waiting) // np.uint64(2 * waiting))


@kernel_part
def even_load(waiting: int, runs_left: int, free: int) -> int:
    return min((waiting + runs_left - 1) // runs_left, free)


@kernel_part
def overdue(crowd: Crowd, flow: int, boarding: float, max_wait: float) -> int:
    """How many of a flow appeared too long before a boarding."""
    return appeared(crowd, flow, boarding - max_wait - 2 * INSTANT)


@kernel_part
def bus_cost(depot: Records, leave: float, finish: float) -> float:
    return depot.dispatch + depot.per_minute * (finish - leave)
