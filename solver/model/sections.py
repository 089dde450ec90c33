"""From closures to sections: the stretches that lose their trains."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from solver.notices import Notice, ScenarioError
from solver.scenario import Closure, Line, Scenario

MAX_SECTION_STATIONS = 40

Track = frozenset[str]  # the two ends of a hop, whichever line runs over it


@dataclass(frozen=True)
class Section:
    """Stations in the line's order. Hop `h` of a line joins its stations `h` and `h + 1`."""

    line: str
    stations: tuple[str, ...]
    hops: tuple[int, ...]


def find_sections(scenario: Scenario) -> tuple[Section, ...]:
    sections, faults = [], []
    tracks = closed_tracks(scenario)
    for number, line in enumerate(scenario.lines):
        if line.is_ring and len(set(line.turnbacks or ())) == 1:
            detail = f"Line {line.id} is a ring, so it needs two turn-backs, or none listed."
            faults.append(Notice("ring_turnbacks", detail, f"/lines/{number}/turnbacks"))
            continue
        closed = {
            i: _grow(line, set(hops_over(line, tracks[i])))
            for i, closure in enumerate(scenario.closures)
            if closure.line == line.id or closure.all_lines
        }
        for section in _merge(line, set().union(*closed.values())):
            sections.append(section)
            if len(section.stations) > MAX_SECTION_STATIONS:
                cause = next(i for i, hops in closed.items() if not hops.isdisjoint(section.hops))
                detail = (
                    f"The section from {section.stations[0]} to {section.stations[-1]} has "
                    f"{len(section.stations)} stations; at most {MAX_SECTION_STATIONS} are "
                    "allowed. Shorten the closure, or list more turn-backs."
                )
                faults.append(Notice("section_too_long", detail, f"/closures/{cause}"))
    if faults:
        raise ScenarioError(faults)
    return tuple(sections)


def closed_tracks(scenario: Scenario) -> list[set[Track]]:
    """Per closure: the track that is out of service, before any line grows it to a section."""
    lines = {line.id: line for line in scenario.lines}
    return [_closed_track(lines[closure.line], closure) for closure in scenario.closures]


def hops_over(line: Line, tracks: set[Track]) -> Iterator[int]:
    if not set().union(*tracks).isdisjoint(line.stations):
        yield from (h for h, ends in enumerate(pairwise(line.stations)) if Track(ends) in tracks)


def _closed_track(line: Line, closure: Closure) -> set[Track]:
    hops = len(line.stations) - 1
    low, high = sorted(line.stations.index(end) for end in (closure.start, closure.end))
    if low == high:
        low, high = low - 1, high + 1
    elif line.is_ring and high - low > hops / 2:
        low, high = high, low + hops
    closed = (hop % hops for hop in range(low, high) if line.is_ring or 0 <= hop < hops)
    return {Track(line.stations[hop : hop + 2]) for hop in closed}


def _grow(line: Line, closed: set[int]) -> set[int]:
    """Closed hops, grown outward to the first turn-back on each side."""
    if not closed:
        return closed
    stations, hops = line.stations, len(line.stations) - 1
    if line.is_ring:
        turnbacks = set(line.turnbacks or stations)
    else:
        listed = stations if line.turnbacks is None else line.turnbacks
        turnbacks = {*listed, stations[0], stations[-1]}
    grown, edge = set(closed), list(closed)
    while edge:
        hop = edge.pop()
        for end, beyond in ((hop, (hop - 1) % hops), (hop + 1, (hop + 1) % hops)):
            if stations[end] not in turnbacks and beyond not in grown:
                grown.add(beyond)
                edge.append(beyond)
    return grown


def _merge(line: Line, closed: set[int]) -> list[Section]:
    """Closed hops that touch make one section."""
    count = len(line.stations) - 1
    if line.is_ring and len(closed) == count:
        # A ring closed all the way round is opened at its first station.
        return [Section(line.id, line.stations[:-1], tuple(range(count)))]
    period = count if line.is_ring else count + 1
    sections = []
    for first in sorted(hop for hop in closed if (hop - 1) % period not in closed):
        hops = [first]
        while (following := (hops[-1] + 1) % period) in closed:
            hops.append(following)
        stations = (line.stations[first], *(line.stations[hop + 1] for hop in hops))
        sections.append(Section(line.id, stations, tuple(hops)))
    return sections
