"""From closures to sections: the stretches that lose their trains."""

from dataclasses import dataclass

from solver.notices import Notice, ScenarioError
from solver.scenario import Closure, Line, Scenario

MAX_SECTION_STATIONS = 40


@dataclass(frozen=True)
class Section:
    """Stations in the line's order. Hop `h` of a line joins its stations `h` and `h + 1`."""

    line: str
    stations: tuple[str, ...]
    hops: tuple[int, ...]


def find_sections(scenario: Scenario) -> tuple[Section, ...]:
    sections, faults = [], []
    for number, line in enumerate(scenario.lines):
        if line.is_ring and len(set(line.turnbacks or ())) == 1:
            detail = f"Line {line.id} is a ring, so it needs two turn-backs, or none listed."
            faults.append(Notice("ring_turnbacks", detail, f"/lines/{number}/turnbacks"))
            continue
        closed = {
            i: _closed_hops(line, closure)
            for i, closure in enumerate(scenario.closures)
            if closure.line == line.id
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


def _closed_hops(line: Line, closure: Closure) -> set[int]:
    """The hops of one closure, grown outward to the first turn-back on each side."""
    hops = len(line.stations) - 1
    low, high = sorted(line.stations.index(end) for end in (closure.start, closure.end))
    if low == high:
        low, high = low - 1, high + 1
    elif line.is_ring and high - low > hops / 2:
        low, high = high, low + hops

    if line.is_ring:
        turnbacks = set(line.turnbacks or line.stations)
    else:
        listed = line.stations if line.turnbacks is None else line.turnbacks
        turnbacks = {*listed, line.stations[0], line.stations[-1]}
        low, high = max(low, 0), min(high, hops)
    period = hops if line.is_ring else hops + 1
    while line.stations[low % period] not in turnbacks:
        low -= 1
    while line.stations[high % period] not in turnbacks:
        high += 1
    return {hop % hops for hop in range(low, high)}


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
