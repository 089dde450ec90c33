"""The linear relaxation: a proof of how good a plan can be, and hints towards good ones."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

import highspy
import numpy as np

from solver.kernels.compiling import Floats
from solver.model.problem import Problem
from solver.relaxation.columns import Columns, find_columns
from solver.relaxation.program import BUDGET_ROW, FLEET_ROW, build_program
from solver.scenario import Strategy

STEP, MOST_BUDGETS = 1 / 16, 40
SLICE = 500  # simplex iterations between two looks at the clock
MOST_ITERATIONS = 40_000
SAFETY = 1e-5  # a bound gives up this share, far more than the solver's tolerances


@dataclass(frozen=True)
class Optimum:
    """The least delay at one budget."""

    cost: float
    delay: float
    slope: float  # of the least delay, against the budget
    buses: Floats  # per column
    reduced_cost: Floats  # per column
    busload_price: Floats  # per flow: the mean delay that one more busload of it would add
    run_price: Floats  # per flow: the same, for having to make one more run


class Relaxation:
    """The least delay is convex in the budget, so every optimum's tangent bounds it everywhere."""

    def __init__(self, problem: Problem, columns: Columns, halted: Callable[[], bool]) -> None:
        program = build_program(problem, columns)
        self.columns, self._max_buses = columns, problem.max_buses
        self.optima: list[Optimum] = []
        self.least_cost = 0.0
        self._program, self.halted, self._iterations = program, halted, 0
        program.highs.setOptionValue("simplex_iteration_limit", SLICE)
        program.highs.setOptionValue("presolve", "off")

    def sweep(self) -> None:
        """Find optima from the least cost up to the least delay."""
        program = self._program
        program.minimise(program.cost / max(program.cost.max(), 1e-9))
        if not self._run():
            return
        self.least_cost = float(program.cost @ program.highs.getSolution().col_value)
        program.minimise(program.delay)
        budget = self.least_cost * 1.002
        least_step = 0.2 * program.cost[program.cost > 0].min(initial=math.inf)
        for _ in range(MOST_BUDGETS):
            if not (optimum := self._solve_at(budget)):
                return
            self.optima.append(optimum)
            if optimum.slope > -1e-12 or optimum.delay <= 0:
                return
            # Equal steps along the front, in logarithms.
            steepness = min(-optimum.slope * budget / optimum.delay, 4)
            budget += max(STEP * budget / math.hypot(1, steepness), least_step)
        if optimum := self._solve_at(math.inf):
            self.optima.append(optimum)

    def tighten(self, cost: float) -> None:
        """Make the bound exact at one more cost."""
        self._program.highs.changeRowBounds(FLEET_ROW, -math.inf, self._max_buses)
        self._program.minimise(self._program.delay)
        if optimum := self._solve_at(cost):
            self.optima.append(optimum)

    def with_buses(self, buses: int, slope: float) -> Optimum | None:
        """The optimum for exactly so many buses, where a unit of cost is worth `-slope` minutes."""
        program = self._program
        program.highs.changeRowBounds(FLEET_ROW, buses, buses)
        program.minimise(program.delay - slope * program.cost)
        optimum = self._solve_at(math.inf)
        return optimum and replace(optimum, slope=slope)

    def bound(self, cost: float) -> float:
        """No plan that carries everybody, at this cost or less, has less delay."""
        tangents = (o.delay + min(o.slope, 0) * (cost - o.cost) for o in self.optima)
        return max(0.0, *tangents) * (1 - SAFETY)

    def could_beat(self, front: Floats) -> bool:
        """Whether the bound leaves room for a plan that adds to some costs and delays, in order."""
        costs, delays = np.append(front[:, 0], sys.float_info.max), np.append(math.inf, front[:, 1])
        corners = zip(costs.tolist(), delays.tolist(), strict=True)
        return any(cost > self.least_cost and self.bound(cost) < delay for cost, delay in corners)

    def _solve_at(self, budget: float) -> Optimum | None:
        highs, size = self._program.highs, len(self.columns)
        highs.changeRowBounds(BUDGET_ROW, -math.inf, budget)
        if not self._run():
            return None
        solution = highs.getSolution()
        duals = np.array(solution.row_dual)
        values = np.array(solution.col_value)
        return Optimum(
            float(self._program.cost @ values),
            float(self._program.delay @ values),
            float(duals[BUDGET_ROW]),
            values[:size],
            np.array(solution.col_dual[:size]),
            duals[self._program.demand_rows],
            duals[self._program.runs_rows],
        )

    def _run(self) -> bool:
        highs = self._program.highs
        while self._iterations < MOST_ITERATIONS and not self.halted():
            highs.run()
            self._iterations += max(highs.getInfo().simplex_iteration_count, 1)
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return False


def relax(problem: Problem, strategy: Strategy, halted: Callable[[], bool]) -> Relaxation | None:
    """None where it proves nothing: other strategies, later arrivals, the street, a shortfall."""
    if strategy not in ("single", "combined") or not problem.flows.all_present:
        return None
    if not problem.is_plain:
        return None
    columns = find_columns(problem, strategy)
    if columns is None:
        return None
    relaxation = Relaxation(problem, columns, halted)
    relaxation.sweep()
    return relaxation if relaxation.optima else None
