"""The fuzzy-membership choice of one plan from a front."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from solver.scenario import Weights


class Figures(Protocol):
    @property
    def cost(self) -> float: ...
    @property
    def delay_minutes(self) -> float: ...
    @property
    def buses_used(self) -> int: ...


@dataclass(frozen=True)
class Limits:
    max_cost: float | None = None
    max_buses: int | None = None
    max_delay: float | None = None

    def excess(self, plan: Figures) -> float:
        """The largest share by which a plan is over a limit; 0 when it fits."""
        pairs = (
            (plan.cost, self.max_cost),
            (plan.buses_used, self.max_buses),
            (plan.delay_minutes, self.max_delay),
        )
        over = [(v - most) / v for v, most in pairs if most is not None and v > max(most, 0)]
        return max(over, default=0.0)


NO_LIMITS = Limits()


def memberships(values: Sequence[float]) -> list[float]:
    """(worst − value) / (worst − best), or 1 where best equals worst."""
    best, worst = min(values), max(values)
    return [(worst - v) / (worst - best) if worst > best else 1.0 for v in values]


def compromise(
    front: Sequence[Figures], weights: Weights, limits: Limits = NO_LIMITS
) -> int | None:
    """The position of the fitting plan with the largest weighted membership, if any plan fits.

    Memberships keep the whole front's scale, and the cheaper plan wins a tie.
    """
    by_cost = memberships([plan.cost for plan in front])
    by_delay = memberships([plan.delay_minutes for plan in front])
    scale = max(weights.cost, weights.delay) or 1

    def rank(i: int) -> tuple[float, float]:
        score = weights.cost / scale * by_cost[i] + weights.delay / scale * by_delay[i]
        return -round(score, 12), front[i].cost

    fitting = [i for i, plan in enumerate(front) if not limits.excess(plan)]
    return min(fitting, key=rank, default=None)


def nearest(front: Sequence[Figures], limits: Limits) -> int:
    """The position of the plan that misses the limits by least."""
    return min(range(len(front)), key=lambda i: limits.excess(front[i]))
