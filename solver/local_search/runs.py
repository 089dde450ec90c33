"""A run as one integer.

A lane is a section in one direction: lanes `2s` and `2s + 1` are section `s` forward and backward.
A run's low 40 bits say at which positions of its lane it stops; the bits above hold the lane.
"""

from solver.kernels.bits import highest_bit, lowest_bit
from solver.kernels.compiling import kernel_part, shared
from solver.model.sections import MAX_SECTION_STATIONS

STOP_BITS = (1 << MAX_SECTION_STATIONS) - 1
NO_RUN = 0


@shared
def make_run(lane: int, stops: int) -> int:
    return lane << MAX_SECTION_STATIONS | stops


@kernel_part
def lane_of(run: int) -> int:
    return run >> MAX_SECTION_STATIONS


@kernel_part
def stops_of(run: int) -> int:
    return run & STOP_BITS


@kernel_part
def first_stop(run: int) -> int:
    return lowest_bit(run)


@kernel_part
def last_stop(run: int) -> int:
    return highest_bit(run & STOP_BITS)


@kernel_part
def is_run(run: int) -> bool:
    """Whether it has two stops or more."""
    stops = run & STOP_BITS
    return stops & (stops - 1) != 0


@kernel_part
def covers(run: int, part: int) -> bool:
    """Whether it makes all the stops of `part`, on the same lane."""
    return lane_of(run) == lane_of(part) and run & part == part


@kernel_part
def reverse(run: int, lane_size: int) -> int:
    stops, mirrored = stops_of(run), 0
    while stops:
        mirrored |= 1 << (lane_size - 1 - first_stop(stops))
        stops &= stops - 1
    return make_run(lane_of(run) ^ 1, mirrored)
