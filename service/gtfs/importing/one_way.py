"""Where a line's two directions call at different stops, as trams do in one-way streets."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import merge
from itertools import accumulate, combinations, pairwise

from service.gtfs.importing.patterns import Pattern
from service.gtfs.importing.stops import Position

APART_METRES = 750  # directions further apart are branches, or the two sides of a loop
_BUSIEST = 12


def interleaved(legs: Sequence[Pattern], positions: Mapping[str, Position]) -> Iterator[Pattern]:
    """For each such stretch of the busiest legs, the stops of both directions in one order."""
    hops = {hop for leg in legs for hop in pairwise(leg)}
    one_way = {(a, b) for a, b in hops if (b, a) not in hops and {a, b} <= positions.keys()}
    plain = [leg for leg in legs[:_BUSIEST] if len(set(leg)) == len(leg)] if one_way else []
    for out, home in combinations(plain, 2):
        for there, back in _gaps(out, home[::-1]):
            is_one_way = one_way.issuperset((*pairwise(there), *pairwise(back[::-1])))
            if is_one_way and _are_close(there, back, positions):
                # A gap at the start of the line is measured from its other end.
                step = 1 if there[0] == back[0] else -1
                yield _in_order(there[::step], back[::step], positions)


def _gaps(a: Pattern, b: Pattern) -> Iterator[tuple[Pattern, Pattern]]:
    """The stretches where each has stops of its own, with the shared stations around them."""
    both = set(a) & set(b)
    cuts_a, cuts_b = ([at for at, s in enumerate(leg) if s in both] for leg in (a, b))
    # Two trips that share only their ends are the halves of a ring.
    if len(both) < 3 or [a[at] for at in cuts_a] != [b[at] for at in cuts_b]:
        return
    spans_a, spans_b = pairwise([0, *cuts_a, len(a)]), pairwise([0, *cuts_b, len(b)])
    for (i, j), (k, m) in zip(spans_a, spans_b, strict=True):
        gap = a[i : j + 1], b[k : m + 1]
        if not any(both.issuperset(side) for side in gap):
            yield gap


def _are_close(a: Pattern, b: Pattern, positions: Mapping[str, Position]) -> bool:
    return all(
        any(positions[stop].metres_to(positions[other]) <= APART_METRES for other in others)
        for stops, others in ((a, b), (b, a))
        for stop in stops
    )


def _in_order(a: Pattern, b: Pattern, positions: Mapping[str, Position]) -> Pattern:
    """By distance from their shared first station; as a share, if they end at one station too."""
    meet_again = a[-1] == b[-1]

    def along(side: Pattern) -> list[tuple[float, str]]:
        metres = list(accumulate(positions[x].metres_to(positions[y]) for x, y in pairwise(side)))
        whole = (metres.pop() or 1) if meet_again else 1
        return [(so_far / whole, stop) for so_far, stop in zip(metres, side[1:], strict=False)]

    between = (stop for _, stop in merge(along(a), along(b)))
    return (a[0], *between, *(a[-1:] if meet_again else ()))
