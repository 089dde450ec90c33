"""A plan as one column for each bus, held so that a change is quick to score and to undo.

With two-stop runs and everybody present, delay is linear in the buses but for the spare seats on
each flow's last runs. A *correction* for each flow takes those back. The rule that every flow gets
its runs is relaxed, as an augmented Lagrangian, with a price per flow and one stiffness.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel_part, record
from solver.relaxation.columns import Columns

NO_COLUMN = NO_LEG = -1
MOST_CHANGES = 32  # between one `keep` or `undo` and the next

# `surplus` is seats less passengers. Runs at `last_minute` neither add nor save delay, in the
# linear part. `first_leg` starts the list of the legs that serve the flow. `penalty` and
# `correction` are those of the plan as last kept.
COVER = record(
    "i8 surplus first_leg", "f8 last_minute price penalty correction new_correction", "? touched"
)
LEG = record("i4 before after taken")  # bus `b` has legs `2b` and `2b + 1`; `taken` is scratch
TERMS = record(
    "f8 cost_weight delay_weight stiffness per_seat cost delay_sum more_cost more_delay",
    "i8 seats short changes touched work",
)


class Selection(NamedTuple):
    terms: Records  # `more_cost` and `more_delay` are what the changes add, in the linear part
    columns: Records  # `solver.relaxation.columns.COLUMN`
    first_column: Ints  # [depot, cycle]: the column with one repeat; the others follow it
    delays: Floats  # per column: its linear part of the sum of delays
    covers: Records  # per flow
    spare: Ints  # per depot
    chosen: Ints  # per bus: its column
    legs: Records
    journal: Ints  # rows of: a bus that has changed, and the column that it had
    touched: Ints  # the flows of those columns, and of the new ones


def empty_selection(
    terms: Records, columns: Columns, delays: Floats, covers: Records, spare: Ints
) -> Selection:
    none = np.zeros(0, np.int64)
    return Selection(
        terms, columns.table, columns.first_column, delays, covers, spare, none, none, none, none
    )


def with_buses(empty: Selection, chosen: Ints) -> Selection:
    """A copy, for `begin` to count these columns in."""
    return empty._replace(
        terms=empty.terms.copy(),
        covers=empty.covers.copy(),
        spare=empty.spare.copy(),
        chosen=chosen,
        legs=np.zeros(2 * len(chosen), LEG),
        journal=np.zeros((MOST_CHANGES, 2), np.int64),
        touched=np.zeros(len(empty.covers), np.int64),
    )


@kernel_part
def begin(plan: Selection) -> None:
    terms = plan.terms
    for cover in plan.covers:
        cover.first_leg = NO_LEG
        terms.short += cover.surplus < 0
    for bus in range(len(plan.chosen)):
        column = plan.chosen[bus]
        _link(plan, bus, column)
        _count_in(plan, column, 1)
        terms.cost += plan.columns[column].cost
        terms.delay_sum += plan.delays[column]
    for flow in range(len(plan.covers)):
        cover = plan.covers[flow]
        cover.correction = _correction(plan, flow)
        terms.delay_sum += cover.correction


@kernel_part
def column_for(plan: Selection, depot: int, cycle: int, repeats: int) -> int:
    first = plan.first_column[depot, cycle]
    fits = first != NO_COLUMN and 1 <= repeats <= plan.columns[first].most_repeats
    return first + repeats - 1 if fits else NO_COLUMN


@kernel_part
def energy_of(plan: Selection, column: int) -> float:
    """Its linear part."""
    terms = plan.terms
    return terms.cost_weight * plan.columns[column].cost + terms.delay_weight * plan.delays[column]


@kernel_part
def spare_busloads(plan: Selection, flow: int, more_seats: int) -> float:
    return math.floor((plan.covers[flow].surplus + more_seats + 0.5) * plan.terms.per_seat)


@kernel_part
def penalty(plan: Selection, flow: int, more_seats: int) -> float:
    excess = spare_busloads(plan, flow, more_seats)
    amount = excess * (plan.terms.stiffness * excess - plan.covers[flow].price)
    return amount if excess < 0 else min(amount, 0.0)


@kernel_part
def change(plan: Selection, bus: int, column: int) -> None:
    """Give a bus another column, until `keep` or `undo`."""
    terms, old = plan.terms, plan.chosen[bus]
    plan.journal[terms.changes, 0], plan.journal[terms.changes, 1] = bus, old
    terms.changes += 1
    terms.more_cost += plan.columns[column].cost - plan.columns[old].cost
    terms.more_delay += plan.delays[column] - plan.delays[old]
    _assign(plan, bus, column)
    for each in (plan.columns[old], plan.columns[column]):
        for flow in (each.first_flow, each.second_flow):
            if flow >= 0 and not plan.covers[flow].touched:
                plan.covers[flow].touched, plan.touched[terms.touched] = True, flow
                terms.touched += 1
    terms.work += 8


@kernel_part
def rough_change(plan: Selection) -> float:
    """In energy, without the corrections."""
    terms = plan.terms
    energy = terms.cost_weight * terms.more_cost + terms.delay_weight * terms.more_delay
    for number in range(terms.touched):
        flow = plan.touched[number]
        energy += penalty(plan, flow, 0) - plan.covers[flow].penalty
    return energy


@kernel_part
def correct(plan: Selection) -> float:
    """Work out the corrections anew, as `keep` needs. Returns their change in energy."""
    delay = 0.0
    for number in range(plan.terms.touched):
        cover = plan.covers[plan.touched[number]]
        cover.new_correction = _correction(plan, plan.touched[number])
        delay += cover.new_correction - cover.correction
    return plan.terms.delay_weight * delay


@kernel_part
def keep(plan: Selection) -> None:
    terms = plan.terms
    terms.cost += terms.more_cost
    terms.delay_sum += terms.more_delay
    for number in range(terms.touched):
        cover = plan.covers[plan.touched[number]]
        terms.delay_sum += cover.new_correction - cover.correction
        cover.correction = cover.new_correction
        cover.penalty = penalty(plan, plan.touched[number], 0)
    _forget(plan)


@kernel_part
def undo(plan: Selection) -> None:
    for row in range(plan.terms.changes - 1, -1, -1):
        _assign(plan, plan.journal[row, 0], plan.journal[row, 1])
    _forget(plan)


@kernel_part
def _forget(plan: Selection) -> None:
    terms = plan.terms
    for number in range(terms.touched):
        plan.covers[plan.touched[number]].touched = False
    terms.changes = terms.touched = 0
    terms.more_cost = terms.more_delay = 0.0


@kernel_part
def _assign(plan: Selection, bus: int, column: int) -> None:
    old = plan.chosen[bus]
    if plan.columns[old].cycle != plan.columns[column].cycle:
        _unlink(plan, bus, old)
        _link(plan, bus, column)
    _count_in(plan, old, -1)
    _count_in(plan, column, 1)
    plan.chosen[bus] = column


@kernel_part
def _count_in(plan: Selection, number: int, sign: int) -> None:
    column = plan.columns[number]
    plan.spare[column.depot] -= sign
    for flow in (column.first_flow, column.second_flow):
        if flow >= 0:
            before = plan.covers[flow].surplus
            after = plan.covers[flow].surplus = before + sign * column.seats * column.repeats
            plan.terms.short += (after < 0) - (before < 0)


@kernel_part
def _link(plan: Selection, bus: int, number: int) -> None:
    column = plan.columns[number]
    for leg, flow in ((2 * bus, column.first_flow), (2 * bus + 1, column.second_flow)):
        if flow >= 0:
            first = plan.covers[flow].first_leg
            plan.legs[leg].before, plan.legs[leg].after = NO_LEG, first
            plan.covers[flow].first_leg = leg
            if first != NO_LEG:
                plan.legs[first].before = leg


@kernel_part
def _unlink(plan: Selection, bus: int, number: int) -> None:
    column = plan.columns[number]
    for leg, flow in ((2 * bus, column.first_flow), (2 * bus + 1, column.second_flow)):
        if flow >= 0:
            before, after = plan.legs[leg].before, plan.legs[leg].after
            if before == NO_LEG:
                plan.covers[flow].first_leg = after
            else:
                plan.legs[before].after = after
            if after != NO_LEG:
                plan.legs[after].before = before


@kernel_part
def _correction(plan: Selection, flow: int) -> float:
    """Take back the delay that the linear part charges for a flow's spare seats, latest first."""
    cover, correction, fresh = plan.covers[flow], 0.0, True
    spare = cover.surplus if cover.surplus >= 0 else cover.surplus % plan.terms.seats
    while spare > 0:
        latest, last, leg = -1.0, NO_LEG, cover.first_leg
        while leg != NO_LEG:
            column, own = plan.columns[plan.chosen[leg >> 1]], plan.legs[leg]
            own.taken *= not fresh
            end = column.second_end if leg & 1 else column.first_end
            minute = end - own.taken * column.period
            if minute > latest and own.taken < column.repeats:
                latest, last = minute, leg
            leg = own.after
            plan.terms.work += 1
        if last == NO_LEG:
            break
        seats = min(spare, plan.columns[plan.chosen[last >> 1]].seats)
        correction -= seats * (latest - cover.last_minute)
        plan.legs[last].taken += 1
        spare, fresh = spare - seats, False
    return correction
