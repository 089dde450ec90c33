"""Scenario to front."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from solver.compromise import compromise
from solver.evolution.budget import SHORT_SECONDS
from solver.evolution.hybrid import run_hybrid
from solver.evolution.nsga2 import run_nsga2
from solver.final_plans import final_plans, reserve_for
from solver.front import Front, round_down
from solver.local_search.pool import SearchPool
from solver.plan import Plan
from solver.problem import build_problem
from solver.relaxation.bound import Relaxation, relax
from solver.scenario import ALGORITHMS, Scenario
from solver.shortfall import shortfall_warnings
from solver.simulation.underway import carry_on
from solver.stop import Stop, StoppedBy

MOST_THREADS = 4
RELAXATION_SHARE = 0.15
BOUND_POINTS = 40
ROUNDING = 0.005  # a plan's true cost can be this much above the one that it shows


def solve(
    scenario: Scenario,
    *,
    progress: Callable[[float], None] | None = None,
    canceled: Callable[[], bool] | None = None,
    threads: int | None = None,
    began: float | None = None,
) -> Front:
    """The front does not depend on `threads`. The callbacks are called often, from any thread.

    `max_seconds` counts from `began`, a reading of `time.monotonic`, or else from now.
    """
    options = scenario.options
    stop = Stop(options.max_seconds, canceled, progress, began)
    problem = build_problem(scenario)
    plans, relaxation = [Plan.of(problem, carry_on(problem))], None
    carrying_on = plans[0] if scenario.underway else None
    stopped_by: StoppedBy = "converged"
    too_large = False
    if problem.passengers and (problem.max_buses or problem.standing):
        with SearchPool(problem, options.strategy, stop, threads or _cores()) as pool:
            relaxation = _relaxation(pool)
            stopped_by = _search(pool, relaxation) if pool.has_work else stopped_by
            plans = final_plans(pool)
            too_large = pool.cramped

    chosen = compromise(plans, options.weights) or 0
    lower_bound = delay_gap = None
    if relaxation and not plans[chosen].unserved:
        lower_bound, delay_gap = _lower_bound(relaxation, plans, plans[chosen])
    return Front(
        plans=plans,
        compromise=chosen,
        lower_bound=lower_bound,
        delay_gap=delay_gap,
        stopped_by=stopped_by,
        warnings=(*problem.warnings, *shortfall_warnings(plans[chosen], stopped_by, too_large)),
        summary=problem.summary,
        solve_seconds=round(stop.seconds, 3),
        carry_on=carrying_on,
    )


def _relaxation(pool: SearchPool) -> Relaxation | None:
    """Rounding takes some times as long as the relaxation. In less, annealing does far better."""
    stop, left = pool.stop, pool.stop.seconds_left
    give_up = stop.seconds + RELAXATION_SHARE * left if left < SHORT_SECONDS else math.inf

    def too_slow() -> bool:
        if stop.seconds > give_up:
            pool.hurry()
        return pool.hurried or stop()

    relaxation = relax(pool.problem, pool.strategy, too_slow)
    if relaxation is None or pool.hurried:
        return None
    relaxation.halted = stop
    return relaxation


def _search(pool: SearchPool, relaxation: Relaxation | None) -> StoppedBy:
    algorithm, pool.stop.reserve = pool.problem.options.algorithm, reserve_for(pool)
    if algorithm == "hybrid":
        stopped_by = run_hybrid(pool, relaxation)
    else:
        stopped_by = run_nsga2(pool, improved=algorithm == "nsga2_improved")
    pool.stop.reserve = 0
    return pool.stop.reason or ("max_seconds" if pool.hurried else stopped_by)


def warm_up() -> None:
    """Load every kernel from the cache, or compile it, by solving a toy case."""
    toy = Scenario.from_dict(
        {
            "stations": [{"id": "A"}, {"id": "B"}],
            "lines": [{"id": "1", "stations": ["A", "B"]}],
            "closures": [{"line": "1", "from": "A", "to": "B"}],
            "demand": [{"from": "A", "to": "B", "passengers": 2}],
            "depots": [{"id": "D", "buses": 2}],
            "bus": {"capacity": 1, "cost_per_hour": 1, "cost_per_dispatch": 1},
            "travel": {
                "loaded_kmh": 9,
                "empty_kmh": 9,
                "km": {"A": {"B": 1, "D": 1}, "B": {"D": 1}},
            },
            "options": {
                "strategy": "single",
                "population": 2,
                "generations": 2,
                "max_seconds": 1e6,
            },
        }
    )
    for algorithm in ALGORITHMS:
        solve(replace(toy, options=replace(toy.options, algorithm=algorithm)), threads=1)
    street = replace(toy.travel, board_seconds=1)
    solve(replace(toy, travel=street, options=replace(toy.options, strategy="routes")), threads=1)


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_THREADS)


def _lower_bound(
    relaxation: Relaxation, plans: Sequence[Plan], chosen: Plan
) -> tuple[list[dict[str, float]], float]:
    """Points over the front's range of costs, and the compromise's distance from its own."""
    relaxation.tighten(chosen.cost + ROUNDING)
    costs = {
        *np.linspace(plans[0].cost, plans[-1].cost, BOUND_POINTS).round(2).tolist(),
        chosen.cost,
    }
    bounds = {cost: round_down(relaxation.bound(cost + ROUNDING)) for cost in sorted(costs)}
    gap = 1 - bounds[chosen.cost] / chosen.delay_minutes if chosen.delay_minutes else 0.0
    return [{"cost": cost, "delay_minutes": delay} for cost, delay in bounds.items()], round(gap, 4)
