"""`single` and `combined` as a linear program, for plans that carry everybody.

    x[c]     buses of column c
    y[f, t]  passengers of flow f who arrive at minute t

    minimise    Σ t · y[f, t] / passengers
    subject to  y[f, t] ≤ Σ seats · x[c], over the columns that deliver f at t
                Σ y[f, t] = the passengers of f
                Σ x[c] · runs of c for f ≥ ⌈passengers of f / the largest bus⌉
                Σ x[c] that serve f ≥ ⌈passengers of f / the most that one bus can carry⌉
                Σ x[c] ≤ each depot's buses, and max_buses
                Σ cost[c] · x[c] ≤ a budget

With whole x it is exact under first-come boarding, which fills the earliest runs. Even boarding
can only do worse with the same buses.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from solver.kernels.compiling import Floats
from solver.model.problem import Problem
from solver.relaxation.columns import Columns

BUDGET_ROW, FLEET_ROW = 0, 1
Entries = list[tuple[ArrayLike, ArrayLike, ArrayLike]]  # rows, variables, coefficients


@dataclass(frozen=True)
class Program:
    """The x come first among the variables. Either objective can be set."""

    highs: highspy.Highs
    cost: Floats
    delay: Floats
    demand_rows: slice  # in busloads of the largest bus
    runs_rows: slice

    def minimise(self, objective: Floats) -> None:
        self.highs.changeColsCost(len(objective), np.arange(len(objective)), objective)


def build_program(problem: Problem, columns: Columns) -> Program:
    fleet, passengers = problem.fleet, problem.flows.passengers
    size, depot = len(columns), columns.table["depot"]
    column, flow = columns.delivery_column, columns.delivery_flow
    moments, moment = np.unique(flow + 1j * columns.delivery_minute.round(9), return_inverse=True)
    x, y = np.arange(size), size + np.arange(len(moments))
    largest = fleet.seats[fleet.buses > 0].max()
    repeats, most_by_one_bus = columns.table["repeats"][column], np.ones(len(passengers))
    np.maximum.at(most_by_one_bus, flow, repeats * columns.table["seats"][column])

    depot_row = 2
    demand_row = depot_row + len(fleet.buses)
    runs_row = demand_row + len(passengers)
    buses_row = runs_row + len(passengers)
    seats_row = buses_row + len(passengers)
    entries: Entries = [
        (BUDGET_ROW, x, columns.table["cost"]),
        (FLEET_ROW, x, 1),
        (depot_row + depot, x, 1),
        (demand_row + moments.real.astype(int), y, 1 / largest),
        (runs_row + flow, column, 1),
        (buses_row + flow, column, 1 / repeats),
        (
            seats_row + moment,
            column,
            -np.minimum(fleet.seats[depot[column]], passengers[flow]) / largest,
        ),
        (seats_row + np.arange(len(moments)), y, 1 / largest),
    ]
    height = seats_row + len(moments)
    lower, upper = np.full(height, -np.inf), np.full(height, np.inf)
    upper[FLEET_ROW], upper[depot_row:demand_row], upper[seats_row:] = (
        problem.max_buses,
        fleet.buses,
        0,
    )
    lower[demand_row:runs_row] = upper[demand_row:runs_row] = passengers / largest
    lower[runs_row:buses_row] = np.ceil(passengers / largest)
    lower[buses_row:seats_row] = np.ceil(passengers / most_by_one_bus) - 1e-9

    return Program(
        load_program(entries, lower, upper),
        cost=np.append(columns.table["cost"], np.zeros(len(moments))),
        delay=np.append(np.zeros(size), moments.imag / problem.passengers),
        demand_rows=slice(demand_row, runs_row),
        runs_rows=slice(runs_row, buses_row),
    )


def load_program(entries: Entries, lower: Floats, upper: Floats) -> highspy.Highs:
    """Rows between bounds, over variables of at least 0. Entries for one cell add up."""
    rows, variables, values = (
        np.concatenate(part)
        for part in zip(*(np.broadcast_arrays(*entry) for entry in entries), strict=True)
    )
    height, width = len(lower), variables.max() + 1
    matrix = csc_array((values.astype(float), (rows, variables)), (height, width))
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = width, height
    model.col_cost_ = model.col_lower_ = np.zeros(width)
    model.col_upper_, model.row_lower_, model.row_upper_ = np.full(width, np.inf), lower, upper
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(model)
    return highs
