"""From the patterns of trains to the track under them, and from that to lines.

No one trip need call everywhere. The hops of all trips make a graph; taking out the hops that
skip stations leaves the track, which is then covered by paths and rings that share no hop.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping
from itertools import pairwise

from service.gtfs.importing.one_way import interleaved
from service.gtfs.importing.patterns import Pattern
from service.gtfs.importing.stops import Position

# A station that no train of a hop calls at lies on that hop if it lengthens it by no more.
ON_THE_WAY = 1.05

Hop = frozenset[str]


class Track:
    def __init__(self, patterns: Counter[Pattern], positions: Mapping[str, Position]) -> None:
        self._positions = positions
        self._bit = {s: 1 << i for i, s in enumerate(dict.fromkeys(s for p in patterns for s in p))}
        # For each hop, in both directions: every station that its trains call at, as bits.
        self._called: dict[str, dict[str, int]] = defaultdict(dict)
        self._replaced: dict[Hop, list[str]] = {}
        busiest = sorted(patterns, key=lambda pattern: -patterns[pattern] * len(pattern))
        self._legs = list(dict.fromkeys(leg for pattern in busiest for leg in _legs(pattern)))
        self._legs += list(interleaved(self._legs, positions))
        called_over: dict[tuple[str, str], int] = defaultdict(int)
        for leg in self._legs:
            called = sum(map(self._bit.__getitem__, set(leg)))
            for hop in pairwise(leg):
                called_over[hop] |= called
        for (a, b), called in called_over.items():
            self._join(a, b, called)
        while self._remove_skips() or self._insert_passed_stations():
            pass

    def is_skip(self, a: str, b: str) -> bool:
        """Whether a train that runs from `a` to `b` passes other stations."""
        return Hop((a, b)) in self._replaced

    @property
    def forks(self) -> int:
        """How many arms leave the track. A plain line and a ring have none."""
        return sum(max(len(neighbours) - 2, 0) for neighbours in self._called.values())

    def lines(self) -> list[list[str]]:
        """The busiest trains' line first. A branch starts where it leaves an earlier line."""
        uncovered = set(map(Hop, self._longest_first()))
        pieces: list[list[str]] = []
        for leg in self._legs:
            if uncovered:
                pieces += (p for p in _new_pieces(self._in_full(leg), uncovered) if len(p) > 1)
        return _joined(pieces + sorted(map(sorted, uncovered)))

    def _join(self, a: str, b: str, called: int) -> None:
        self._called[a][b] = self._called[b][a] = self._called[a].get(b, 0) | called

    def _replace(self, path: list[str]) -> None:
        a, b = path[0], path[-1]
        del self._called[a][b], self._called[b][a]
        self._replaced[Hop((a, b))] = path

    def _metres(self, a: str, b: str) -> float:
        here, there = self._positions.get(a), self._positions.get(b)
        return here.metres_to(there) if here and there else 0

    def _longest_first(self) -> list[tuple[str, str]]:
        hops = [(a, b) for a, others in self._called.items() for b in others if a < b]
        return sorted(hops, key=lambda hop: (-self._metres(*hop), hop))

    def _remove_skips(self) -> bool:
        """A hop skips if other track joins its ends through stations that its trains never serve.

        The way round a ring does not count, since the ring's trains serve it.
        """
        before = len(self._replaced)
        for a, b in self._longest_first():
            if path := self._detour(a, b, avoiding=self._called[a][b]):
                self._replace(path)
        return len(self._replaced) > before

    def _insert_passed_stations(self) -> bool:
        """Where no train calls at two neighbours, only their positions can put them in order."""
        before = len(self._replaced)
        for hop in self._longest_first():
            for a, b in (hop, hop[::-1]):
                if passed := self._station_passed(a, b):
                    self._join(a, passed, self._called[a][b])
                    self._join(passed, b, self._called[a][b])
                    self._replace([a, passed, b])
                    break
        return len(self._replaced) > before

    def _station_passed(self, a: str, b: str) -> str | None:
        """A neighbour of `a` on the way to `b`, unless it is the start of a branch."""
        for station in self._called[a]:
            if self._bit[station] & self._called[a][b] or self.is_skip(station, b):
                continue
            direct = self._metres(a, b)
            parts = self._metres(a, station), self._metres(station, b)
            is_between = min(parts) > 0 and max(parts) < direct
            if is_between and sum(parts) <= ON_THE_WAY * direct:
                is_terminus = len(self._called[station]) == 1
                if is_terminus or self._detour(station, b, avoiding=self._bit[a]):
                    return station
        return None

    def _detour(self, start: str, end: str, avoiding: int) -> list[str] | None:
        """The path of fewest hops through at least one other station, and none to avoid."""
        came_from = {start: start}
        queue = deque([start])
        while queue:
            here = queue.popleft()
            if here != start and end in self._called[here]:
                path = [end, here]
                while path[-1] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            for there in self._called[here]:
                if there != end and there not in came_from and not self._bit[there] & avoiding:
                    came_from[there] = here
                    queue.append(there)
        return None

    def _in_full(self, leg: Pattern) -> list[str]:
        """With the stations that it skips. The hops that replace a hop may be replaced in turn."""
        full, ahead = [leg[0]], list(leg[:0:-1])
        opened: set[Hop] = set()
        while ahead:
            hop = Hop((full[-1], ahead[-1]))
            if hop in self._replaced and hop not in opened:
                opened.add(hop)
                path = self._replaced[hop]
                ahead += path[-2:0:-1] if path[0] == full[-1] else path[1:-1]
            else:
                full.append(ahead.pop())
        return full


def _legs(pattern: Pattern) -> Iterator[Pattern]:
    """A trip, cut wherever its train goes back the way that it came."""
    start = 0
    for at in range(1, len(pattern) - 1):
        if pattern[at - 1] == pattern[at + 1]:
            yield pattern[start : at + 1]
            start = at
    yield pattern[start:]


def _new_pieces(walk: list[str], uncovered: set[Hop]) -> Iterator[list[str]]:
    """The paths and rings that a walk adds. Their hops are taken out of `uncovered`."""
    piece = [walk[0]]
    for a, b in pairwise(walk):
        if Hop((a, b)) not in uncovered:
            yield piece
            piece = [b]
            continue
        uncovered.remove(Hop((a, b)))
        if b in piece:
            at = piece.index(b)
            yield [*piece[at:], b]
            del piece[at + 1 :]
        else:
            piece.append(b)
    yield piece


def _joined(pieces: list[list[str]]) -> list[list[str]]:
    """Pieces that meet end to end are one line: an extension, or a change of trains."""
    lines: list[list[str]] = []
    while pieces:
        line, at = pieces.pop(0), 0
        while at < len(pieces):
            if longer := _extended(line, pieces[at]):
                del pieces[at]
                line, at = longer, 0
            else:
                at += 1
        earlier = {station for other in lines for station in other}
        lines.append(line[::-1] if line[-1] in earlier and line[0] not in earlier else line)
    return lines


def _extended(line: list[str], piece: list[str]) -> list[str] | None:
    ends = {line[0], line[-1]} & {piece[0], piece[-1]}
    if not ends or line[0] == line[-1] or piece[0] == piece[-1] or set(line) & set(piece) != ends:
        return None
    if line[-1] in ends:
        return line + (piece if piece[0] == line[-1] else piece[::-1])[1:]
    return (piece if piece[-1] == line[0] else piece[::-1])[:-1] + line
