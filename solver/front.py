"""The result of a job: its plans, the compromise among them, and how near that is to the best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.notices import Notice
from solver.plan import Plan
from solver.stop import StoppedBy

MOST_PLANS, LEAST_PLANS, MOST_STOPS = 200, 3, 500_000


@dataclass(frozen=True)
class Front:
    """`lower_bound`: no plan that carries everybody, at a point's cost or less, has less delay."""

    plans: Sequence[Plan]  # cheapest first
    compromise: int  # a position in `plans`
    lower_bound: list[dict[str, float]] | None
    delay_gap: float | None
    stopped_by: StoppedBy
    warnings: Sequence[Notice]
    summary: dict[str, Any]
    solve_seconds: float
    carry_on: Plan | None = None  # of a re-plan: what the standing orders give


def front_size(stops_per_plan: float) -> int:
    return int(np.clip(MOST_STOPS // max(stops_per_plan, 1), LEAST_PLANS, MOST_PLANS))


def round_down(minutes: float) -> float:
    return math.floor(minutes * 100) / 100
