"""A file's own totals, as a check on how it was read."""

import math
from collections.abc import Sequence

from service.spreadsheets.cells.numbers import is_blank, readings
from service.spreadsheets.sheet import Cell
from service.spreadsheets.upload import Report, quoted


def check_total(
    cell: Cell, sums: Sequence[float], row: int, report: Report, *, labelled: bool
) -> None:
    """A total that matches none of `sums` is a warning. Without a label it may be data: a fault."""
    stated = readings(cell).values()
    if is_blank(cell) or (not stated and (labelled or str(cell).startswith("="))):
        return
    # A total may be the rounded sum of fractions.
    slack = 0.5 if labelled else 1e-6
    if any(math.isclose(total, each, abs_tol=slack) for total in stated for each in sums):
        return
    if labelled:
        cause = f"the total says {quoted(cell)}, but the values add up to {sums[0]:.10g}."
        report.warn("total_differs", cause, row)
    else:
        cause = f"{quoted(cell)} lacks an origin or a destination, and is not the others' total."
        report.fault("empty_cell", cause, row)
