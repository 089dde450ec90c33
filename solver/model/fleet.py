"""The depots' buses as arrays."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.scenario import Depot


class Fleet(NamedTuple):
    """Each array has one entry per depot."""

    buses: Ints
    seats: Ints
    ready_minute: Floats
    cost_per_dispatch: Floats
    cost_per_hour: Floats


def find_fleet(depots: Sequence[Depot]) -> Fleet:
    return Fleet(
        np.array([depot.buses for depot in depots], np.int64),
        np.array([depot.bus.seats for depot in depots], np.int64),
        np.array([leave_on_grid(depot.ready_minute) for depot in depots], np.float64),
        np.array([depot.bus.cost_per_dispatch for depot in depots], np.float64),
        np.array([depot.bus.cost_per_hour for depot in depots], np.float64),
    )


def leave_on_grid(minute: float) -> float:
    """Rounded up to a multiple of 0.01, so that a stored plan replays exactly."""
    nearest = round(minute, 2)
    return float(nearest) if nearest >= minute else math.ceil(minute * 100) / 100
