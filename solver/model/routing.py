"""Routes rail trips through the network, and clips them to the sections.

A route has the fewest stops, then the fewest changes, then the fewest closed hops, then the first
lines. One breadth-first search from each destination serves all the trips that end there.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Flags, Ints, Records, kernel, kernel_part
from solver.model.sections import Section
from solver.scenario import Line

NONE = -1
CHANGE = 1 << 20  # a change outweighs any number of closed hops

# One hop of one line in one direction. The last three fields describe the best route that starts
# with it: its changes and closed hops, its next arc, and its first closed arc.
ARC = np.dtype(
    [(name, "i8") for name in ("tail", "head", "line", "section", "burden", "onward", "closed")]
)


class Rails(NamedTuple):
    arcs: Records  # sorted by tail
    first_arc: Ints  # per station, and one past the end
    distance: Ints  # per station: stops to the current destination
    best: Ints  # per station: the first arc of its best route
    queue: Ints


class Pieces(NamedTuple):
    """The parts of trips that lie in a section."""

    trip: Ints
    entry: Ints
    exit: Ints
    routed: Flags  # per trip: whether any route exists


def clip_trips(
    lines: Sequence[Line],
    sections: Sequence[Section],
    number: Mapping[str, int],
    origins: Ints,
    destinations: Ints,
) -> Pieces:
    """`number` gives each station id the number that the arrays use."""
    rails = _lay_rails(lines, sections, number)
    order = np.argsort(destinations, kind="stable")
    routed = np.zeros(len(order), np.bool_)
    room = len(order) * max(len(sections), 1)
    while True:
        found = np.empty((room, 3), np.int64)
        count = _clip(rails, origins, destinations, order, routed, found)
        if count <= room:
            return Pieces(found[:count, 0], found[:count, 1], found[:count, 2], routed)
        room = count


def _lay_rails(
    lines: Sequence[Line], sections: Sequence[Section], number: Mapping[str, int]
) -> Rails:
    closed = {(s.line, hop): i for i, s in enumerate(sections) for hop in s.hops}
    rows = []
    for position, line in enumerate(lines):
        for hop in range(len(line.stations) - 1):
            a, b = number[line.stations[hop]], number[line.stations[hop + 1]]
            section = closed.get((line.id, hop), NONE)
            rows += [(a, b, position, section, 0, 0, 0), (b, a, position, section, 0, 0, 0)]
    arcs = np.array(sorted(rows, key=lambda row: row[0]), ARC)
    first_arc = np.searchsorted(arcs["tail"], np.arange(len(number) + 1))
    return Rails(arcs, first_arc, *(np.empty(len(number), np.int64) for _ in range(3)))


@kernel
def _clip(
    rails: Rails, origins: Ints, destinations: Ints, order: Ints, routed: Flags, found: Ints
) -> int:
    """Fills `found` as far as it reaches, and returns the number of pieces."""
    arcs, count, searched = rails.arcs, 0, NONE
    for trip in order:
        if destinations[trip] != searched:
            searched = destinations[trip]
            _search_from(rails, searched)
        routed[trip] = rails.distance[origins[trip]] != NONE
        if rails.distance[origins[trip]] <= 0:
            continue
        arc = arcs[rails.best[origins[trip]]].closed
        while arc != NONE:
            entry, onward = arcs[arc].tail, arcs[arc].onward
            while onward != NONE and arcs[onward].section == arcs[arc].section:
                arc, onward = onward, arcs[onward].onward
            if count < len(found):
                found[count, 0], found[count, 1], found[count, 2] = trip, entry, arcs[arc].head
            count += 1
            arc = NONE if onward == NONE else arcs[onward].closed
    return count


@kernel_part
def _search_from(rails: Rails, destination: int) -> None:
    arcs, distance, queue = rails.arcs, rails.distance, rails.queue
    for station in range(len(distance)):
        distance[station], rails.best[station] = NONE, NONE
    distance[destination], queue[0] = 0, destination
    done, size = 0, 1
    while done < size:
        here = queue[done]
        done += 1
        for a in range(rails.first_arc[here], rails.first_arc[here + 1]):
            there = arcs[a].head
            if distance[there] == NONE:
                distance[there], queue[size] = distance[here] + 1, there
                size += 1
            elif distance[there] < distance[here]:
                _continue_route(rails, a)
                best = rails.best[here]
                if best == NONE or _precedes(arcs, a, arcs[a].burden, best, arcs[best].burden):
                    rails.best[here] = a


@kernel_part
def _continue_route(rails: Rails, a: int) -> None:
    """After arc `a`, stay on its line or change to the best route from its head."""
    arcs = rails.arcs
    arc = arcs[a]
    onward, burden = rails.best[arc.head], 0
    if onward != NONE:
        burden = arcs[onward].burden + (CHANGE if arcs[onward].line != arc.line else 0)
        low, high = rails.first_arc[arc.head], rails.first_arc[arc.head + 1]
        while high - low > 8:  # a station's arcs are sorted by line
            middle = (low + high) // 2
            low, high = (middle, high) if arcs[middle].line < arc.line else (low, middle + 2)
        for b in range(low, high):
            stays = arcs[b].line == arc.line
            nearer = rails.distance[arcs[b].head] == rails.distance[arc.head] - 1
            if stays and nearer and _precedes(arcs, b, arcs[b].burden, onward, burden):
                onward, burden = b, arcs[b].burden
    arc.onward, arc.burden = onward, burden + (arc.section != NONE)
    arc.closed = a if arc.section != NONE else NONE if onward == NONE else arcs[onward].closed


@kernel_part
def _precedes(arcs: Records, a: int, burden_a: int, b: int, burden_b: int) -> bool:
    """Whether the route from arc `a` is preferred to the equally long one from `b`."""
    if burden_a != burden_b:
        return burden_a < burden_b
    while a != b and arcs[a].line == arcs[b].line:
        a, b = arcs[a].onward, arcs[b].onward
    return a != b and arcs[a].line < arcs[b].line
