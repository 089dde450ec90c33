"""The non-dominated plans of a whole search.

pymoo's result will not do: it is capped at the population, is None when nothing is feasible, and
its archive truncates without the seed.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from solver.kernels.compiling import Floats, Ints

CHEAPEST, QUICKEST = 0.01, 0.98  # delay shares that aim at the two ends of the front
TINY = 1e-9  # stands in for a cost or a delay of nothing, in ratios
MOST_PLANS = 1000
MOST_WORDS = 5_000_000


@dataclass(frozen=True, eq=False)
class Candidate:
    unserved: int
    cost: float
    delay_sum: float
    buses: int
    solution: Ints
    late: int = 0  # people who wait too long

    @property
    def shortfall(self) -> tuple[int, int]:
        return self.unserved, self.late


class Archive:
    """Of the plans with the least shortfall, those that nothing beats, cheapest first."""

    def __init__(self, passengers: int) -> None:
        """It starts with the plan that sends no bus, so it is never empty."""
        self.unserved, self.late = passengers, 0
        self.plans = [Candidate(passengers, 0.0, 0.0, 0, np.zeros(0, np.int64))]
        self.points: Floats = np.zeros((1, 2))

    def add(self, candidates: Iterable[Candidate]) -> None:
        plans = [*self.plans, *candidates]
        self.unserved, self.late = least = min(plan.shortfall for plan in plans)
        plans = [plan for plan in plans if plan.shortfall == least]
        points = np.array([(plan.cost, plan.delay_sum) for plan in plans])
        kept = non_dominated(points)
        room = max(min(MOST_PLANS, MOST_WORDS // max(len(plans[0].solution), 1)), 8)
        if len(kept) > room:
            kept = kept[thin(points[kept], room * 3 // 4)]
        self.plans, self.points = [plans[i] for i in kept], points[kept]

    @property
    def shortfall(self) -> tuple[int, int]:
        return self.unserved, self.late

    @property
    def logs(self) -> Floats:
        return np.log(np.maximum(self.points, TINY))

    def delay_share(self, plan: Candidate, reach: float) -> float:
        """The weight of a relative change in delay at which the front is level, about a plan.

        `reach` is how far to look each way, in the logarithm of cost ÷ delay.
        """
        cost, delay = self.logs.T
        span = np.log(max(plan.cost, TINY) / max(plan.delay_sum, TINY)) + np.array([-reach, reach])
        rise, fall = (np.ptp(np.interp(span, cost - delay, axis)) for axis in (cost, delay))
        return float(np.clip(rise / (rise + fall), CHEAPEST, QUICKEST)) if rise + fall else 0.5

    def gaps(self) -> Floats:
        """For each two neighbours: by what share the step between them lags the convex hull."""
        cost, delay = self.logs.T
        way, height = cost - delay, cost + delay  # the front, turned to run along `way`
        widths = np.maximum(np.diff(way), TINY)
        slopes = isotonic_regression(np.diff(height) / widths, weights=widths).x
        hull = height[0] + np.append(0, np.cumsum(slopes * widths))
        return (cost[1:] + delay[:-1] - np.interp(cost[1:] - delay[:-1], way, hull)) / 2


def non_dominated(points: Floats) -> Ints:
    """Positions of the points that none beats, cheapest first; of equal ones, the first."""
    order = np.lexsort((points[:, 1], points[:, 0]))
    delays = points[order, 1]
    return order[delays < np.minimum.accumulate(np.append(np.inf, delays[:-1]))]


def thin(points: Floats, count: int, protected: Collection[int] = ()) -> Ints:
    """Positions of `count` points of a front, ends included, with the least gap to the rest."""
    if len(points) <= count:
        return np.arange(len(points))
    cost, delay = np.log(np.maximum(points, TINY)).T
    fixed = {0, len(points) - 1, *(position for position in protected if position >= 0)}

    def cover(gap: float) -> set[int]:
        """From the cheap end: for each point that none matches yet, the last one that does."""
        unmatched = np.searchsorted(-delay, gap - delay, "right").tolist()
        matching = (np.searchsorted(cost, cost + gap, "right") - 1).tolist()
        kept, at = set(fixed), 0
        while unmatched[at] < len(points):
            at = matching[unmatched[at]]
            kept.add(at)
        return kept

    low, high = 0.0, float(np.ptp(cost) + np.ptp(delay))
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (low, middle) if len(cover(middle)) <= count else (middle, high)
    kept = cover(high)
    rest = sorted(set(range(len(points))) - kept)
    spread = np.linspace(0, len(rest) - 1, max(count - len(kept), 0)).round().astype(int)
    return np.array(sorted([*kept, *(rest[i] for i in spread)]))


def shortfalls(front: Floats, reference: Floats) -> Floats:
    """For each reference point: by what share the front's best match misses it, on cost or delay.

    The largest of these is the multiplicative epsilon indicator, less one: the front's gap.
    """
    front, reference = np.maximum(front, TINY), np.maximum(reference, TINY)
    ratios = np.maximum(front[:, 0] / reference[:, :1], front[:, 1] / reference[:, 1:])
    return ratios.min(axis=1) - 1
