"""A run as one integer.

A lane is a section in one direction: lanes `2s` and `2s + 1` are section `s` forward and backward.
A run's low 40 bits say at which positions of its lane it stops; the bits above hold the lane.
"""

from collections.abc import Sequence

from solver.kernels.bits import highest_bit, lowest_bit
from solver.kernels.compiling import kernel_part, shared
from solver.model.sections import MAX_SECTION_STATIONS

STOP_BITS = (1 << MAX_SECTION_STATIONS) - 1
NO_RUN = 0


@shared
def make_run(lane: int, stops: int) -> int:
    return lane << MAX_SECTION_STATIONS | stops


@shared
def lane_of(run: int) -> int:
    return run >> MAX_SECTION_STATIONS


@shared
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


@shared
def reverse(run: int, lane_size: int) -> int:
    mirrored = 0
    for position in range(lane_size):
        mirrored = mirrored << 1 | run >> position & 1
    return make_run(lane_of(run) ^ 1, mirrored)


@kernel_part
def stop_count(run: int) -> int:
    stops, count = stops_of(run), 0
    while stops:
        stops, count = stops & (stops - 1), count + 1
    return count


def encode_run(lanes: Sequence[Sequence[int]], stations: Sequence[int]) -> int:
    """The run that calls at these stations, on the first lane that can; else NO_RUN."""
    for number, lane in enumerate(lanes):
        if len(stations) > 1 and set(stations) <= set(lane):
            stops = [lane.index(station) for station in stations]
            if stops == sorted(set(stops)):
                return make_run(number, sum(1 << stop for stop in stops))
    return NO_RUN
