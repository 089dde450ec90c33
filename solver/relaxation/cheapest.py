"""The cheapest plan of `single` or `combined` that carries everybody, by integer programming.

Fitting the work into very few buses is what local search finds hardest. But with no delay to
count, the program needs only the columns, and HiGHS solves it in about a tenth of a second.
"""

from collections.abc import Callable

import highspy
import numpy as np

from solver.kernels.compiling import Floats, Ints
from solver.model.problem import Problem
from solver.relaxation.columns import Columns
from solver.relaxation.program import load_program

MOST_COLUMNS = 2500
# Nodes bound the work, not seconds, so that a search repeats exactly.
OPTIONS: dict[str, bool | int | float] = {
    "mip_max_nodes": 50,
    "mip_rel_gap": 0.001,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "threads": 1,
}


def cheapest_columns(
    problem: Problem, columns: Columns, prices: Floats, halted: Callable[[], bool]
) -> Ints | None:
    """A column for each bus, at the least sum of `prices`. None if none was found.

    Call it on a thread that has run no other program: HiGHS fixes its pool of threads per thread.
    """
    table, size, passengers = columns.table, len(columns), problem.flows.passengers
    if size > MOST_COLUMNS or halted():
        return None
    flow, column, every = columns.delivery_flow, columns.delivery_column, np.arange(size)
    depots, flows, largest = len(problem.fleet.buses), len(passengers), table["seats"].max()
    seats_row, runs_row = 1 + depots, 1 + depots + flows
    highs = load_program(
        [
            (0, every, 1),
            (1 + table["depot"], every, 1),
            (seats_row + flow, column, table["seats"][column]),
            (runs_row + flow, column, 1),
        ],
        lower=np.r_[np.zeros(seats_row), passengers, np.ceil(passengers / largest)],
        upper=np.r_[problem.max_buses, problem.fleet.buses, np.full(2 * flows, np.inf)],
    )
    highs.changeColsCost(size, every, prices)
    highs.changeColsIntegrality(size, every, np.full(size, highspy.HighsVarType.kInteger))
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(halted()))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    return np.repeat(every, np.rint(highs.getSolution().col_value).astype(int))
