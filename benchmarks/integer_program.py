"""The front of `single` or `combined` by integer programming, one bus count at a time."""

import math

import highspy
import numpy as np

from solver.kernels.compiling import Floats
from solver.local_search.archive import non_dominated
from solver.model.problem import Problem
from solver.plan import Plan
from solver.relaxation.columns import find_columns
from solver.relaxation.program import FLEET_ROW, build_program
from solver.timetable.orders import to_itineraries
from solver.timetable.search_data import build_search_data

END_SECONDS = 20  # for the cheapest plan and the quickest, which the others start from
DELAY_WEIGHT = 0.6  # of a relative change in delay, against one in cost
TIE_BREAK = 0.003


def integer_front(
    problem: Problem, seconds_per_point: float = 20, *, cuts: bool = True
) -> Floats | None:
    """Rows of cost, delay and buses, each a real plan. None if the program does not apply.

    The points are the cheapest plan, the quickest, and a balanced one for each bus count.
    Without `cuts`, the program lacks the rows that round each flow's runs and buses up.
    """
    strategy = problem.options.strategy
    applies = strategy in ("single", "combined") and problem.flows.all_present
    columns = find_columns(problem, strategy) if applies else None
    if columns is None:
        return None
    program, data = build_program(problem, columns), build_search_data(problem, strategy)
    highs, size = program.highs, len(columns)
    highs.changeColsIntegrality(size, np.arange(size), np.full(size, highspy.HighsVarType.kInteger))
    first_cut = program.runs_rows.start
    for row in () if cuts else range(first_cut, first_cut + 2 * len(problem.flows)):
        highs.changeRowBounds(row, -math.inf, math.inf)

    def best(cost_weight: float, delay_weight: float, buses: int | None = None) -> Plan | None:
        highs.changeRowBounds(FLEET_ROW, buses or -math.inf, buses or problem.max_buses)
        program.minimise(cost_weight * program.cost + delay_weight * program.delay)
        highs.setOptionValue("time_limit", float(seconds_per_point if buses else END_SECONDS))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        counts = np.rint(highs.getSolution().col_value[:size]).astype(int)
        solution = columns.solution(problem, np.repeat(np.arange(size), counts))
        return Plan.score(problem, to_itineraries(data, solution))

    typical = columns.table["cost"].mean() * problem.max_buses / columns.delivery_minute.mean()
    cheapest, quickest = best(1, TIE_BREAK * typical), best(TIE_BREAK, typical)
    if cheapest is None or quickest is None:
        return None
    plans = [cheapest, quickest]
    last = cheapest
    for buses in range(cheapest.buses_used, problem.max_buses + 1):
        last = best(1, DELAY_WEIGHT * last.cost / last.delay_minutes, buses) or last
        plans.append(last)
    points = np.array([(plan.cost, plan.delay_minutes, plan.buses_used) for plan in plans])
    return points[non_dominated(points[:, :2])]
