"""Annealing among the relaxation's columns, for a fixed number of buses.

The relaxation's prices start it, and a stiffness that grows throughout the search draws it back to
plans that carry everybody. A bus that leaves one flow for another pays only once the other buses of
both have made up for it, so that is part of the move.
"""

import math
from typing import NamedTuple

from solver.kernels.compiling import Ints, Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.kernels.random_numbers import below, uniform
from solver.local_search.local_archive import LocalArchive, add_step
from solver.relaxation.selection import (
    MOST_CHANGES,
    NO_COLUMN,
    NO_LEG,
    Selection,
    begin,
    change,
    column_for,
    correct,
    energy_of,
    keep,
    penalty,
    rough_change,
    spare_busloads,
    undo,
)

NO_BUS = -1
ROUNDS = 24  # updates of the temperature, the stiffness and the prices
HOT, COLD, STIFF = 0.035, 0.01, 1.5  # in units in which an average run is worth 1
LEARNING = 0.4  # of the prices
REBALANCED = 0.9  # of the moves
EJECTING, MOST_EJECTED = 0.7, 64  # the share of moves to a full depot; the buses that they look at
# `soft` is the first stiffness. A move may look worse than it is by `screen` at the flows' prices,
# and by `margin` before its corrections.
SWEEP = record("f8 soft screen margin", "i8 work")

Move = tuple[int, int, int, int]  # two buses, each with its new column; the second may be NO_BUS


class ColumnSearch(NamedTuple):
    sweep: Records
    rng: Records
    promising: Ints  # [flow] → columns that serve it, the best by reduced cost first


@kernel
def search_columns(search: ColumnSearch, plan: Selection, found: LocalArchive) -> None:
    search, plan, found = by_reference(search), by_reference(plan), by_reference(found)
    sweep, terms = search.sweep, plan.terms
    begin(plan)
    _offer(plan, found)
    for done in range(ROUNDS):
        terms.stiffness = sweep.soft * (STIFF / sweep.soft) ** (done / ROUNDS)
        temperature = HOT * (COLD / HOT) ** (done / ROUNDS)
        _adjust_prices(plan)
        while terms.work * ROUNDS < (done + 1) * sweep.work:
            terms.work += 8
            a, new_a, b, new_b = _propose(search, plan)
            if _is_worth_trying(search, plan, a, new_a, b, new_b):
                if b != NO_BUS:
                    change(plan, b, new_b)
                change(plan, a, new_a)
                if uniform(search.rng) < REBALANCED:
                    _rebalance(plan, a)
                if _decide(search, plan, temperature):
                    _offer(plan, found)


@kernel_part
def _adjust_prices(plan: Selection) -> None:
    for flow in range(len(plan.covers)):
        cover, excess = plan.covers[flow], min(max(spare_busloads(plan, flow, 0), -2), 2)
        cover.price = max(cover.price - LEARNING * plan.terms.stiffness * excess, 0.0)
        cover.penalty = penalty(plan, flow, 0)


@kernel_part
def _propose(search: ColumnSearch, plan: Selection) -> Move:
    rng, chosen, columns = search.rng, plan.chosen, plan.columns
    a, kind = below(rng, len(chosen)), uniform(rng)
    mine = columns[chosen[a]]
    if kind < 0.1:  # one repeat more, or less
        repeats = mine.repeats + (1 if kind < 0.05 else -1)
        return a, column_for(plan, mine.depot, mine.cycle, repeats), NO_BUS, 0
    if kind < 0.85:
        return _to_promising_column(search, plan, a)
    b = below(rng, len(chosen))
    theirs = columns[chosen[b]]
    new_a = column_for(plan, mine.depot, theirs.cycle, theirs.repeats)
    swapped = column_for(plan, theirs.depot, mine.cycle, mine.repeats)
    return a, new_a, b, NO_COLUMN if mine.depot == theirs.depot else swapped


@kernel_part
def _to_promising_column(search: ColumnSearch, plan: Selection, bus: int) -> Move:
    """Mostly one for a flow that the bus serves."""
    rng, mine = search.rng, plan.columns[plan.chosen[bus]]
    flow = mine.second_flow if uniform(rng) < 0.3 else mine.first_flow
    flow = mine.first_flow if flow < 0 else flow
    if flow < 0 or uniform(rng) < 0.4:
        flow = below(rng, len(search.promising))
    pick = search.promising[flow, int(search.promising.shape[1] * uniform(rng) ** 2)]
    new = plan.columns[pick]
    if new.depot == mine.depot or plan.spare[new.depot]:
        return bus, pick, NO_BUS, 0
    if uniform(rng) < EJECTING:
        other, its_column = _eject(search, plan, new.depot, mine.depot)
        return bus, pick, other, its_column
    return bus, column_for(plan, mine.depot, new.cycle, new.repeats), NO_BUS, 0


@kernel_part
def _eject(search: ColumnSearch, plan: Selection, full: int, other: int) -> tuple[int, int]:
    """The bus of a depot that loses least by coming from another, and its column there."""
    least, best, size = math.inf, (0, NO_COLUMN), min(len(plan.chosen), MOST_EJECTED)
    first = below(search.rng, len(plan.chosen) - size + 1)
    for bus in range(first, first + size):
        mine = plan.columns[plan.chosen[bus]]
        if mine.depot == full:
            column = column_for(plan, other, mine.cycle, mine.repeats)
            if column != NO_COLUMN:
                loss = energy_of(plan, column) - energy_of(plan, plan.chosen[bus])
                least, best = (loss, (bus, column)) if loss < least else (least, best)
    plan.terms.work += size // 2
    return best


@kernel_part
def _is_worth_trying(
    search: ColumnSearch, plan: Selection, a: int, new_a: int, b: int, new_b: int
) -> bool:
    """Judges a move as if other buses could make up for it at the flows' prices."""
    if NO_COLUMN in (new_a, new_b) or new_a == plan.chosen[a]:
        return False
    energy = _reduced_cost(plan, new_a) - _reduced_cost(plan, plan.chosen[a])
    if b != NO_BUS:
        energy += _reduced_cost(plan, new_b) - _reduced_cost(plan, plan.chosen[b])
    return energy < search.sweep.screen


@kernel_part
def _reduced_cost(plan: Selection, number: int) -> float:
    column, prices = plan.columns[number], 0.0
    for flow in (column.first_flow, column.second_flow):
        prices += plan.covers[flow].price if flow >= 0 else 0.0
    return energy_of(plan, number) - prices * column.repeats * column.seats * plan.terms.per_seat


@kernel_part
def _rebalance(plan: Selection, moved: int) -> None:
    """The other buses of each flow that is over or short drop or add repeats, while that pays."""
    terms, number = plan.terms, 0
    while number < terms.touched and terms.changes < MOST_CHANGES:
        flow = plan.touched[number]
        excess = spare_busloads(plan, flow, 0)
        step, leg = 1 if excess < 0 else -1, plan.covers[flow].first_leg if excess else NO_LEG
        least, best = 0.0, NO_BUS
        while leg != NO_LEG:
            bus, leg = leg >> 1, plan.legs[leg].after
            energy = math.inf if bus == moved else _repeat_change(plan, plan.chosen[bus], step)
            least, best = (energy, bus) if energy < least else (least, best)
            terms.work += 2
        if best == NO_BUS:
            number += 1
        else:
            change(plan, best, plan.chosen[best] + step)


@kernel_part
def _repeat_change(plan: Selection, number: int, step: int) -> float:
    """In energy, for a repeat more or less."""
    column = plan.columns[number]
    if not 1 <= column.repeats + step <= column.most_repeats:
        return math.inf
    energy = energy_of(plan, number + step) - energy_of(plan, number)
    for flow in (column.first_flow, column.second_flow):
        if flow >= 0:
            energy += penalty(plan, flow, step * column.seats) - penalty(plan, flow, 0)
    return energy


@kernel_part
def _decide(search: ColumnSearch, plan: Selection, temperature: float) -> bool:
    """Keep or undo a move. Only those whose linear part comes near are scored exactly."""
    energy, bar = rough_change(plan), -temperature * math.log(1 - uniform(search.rng))
    if energy < bar + search.sweep.margin and energy + correct(plan) < bar:
        keep(plan)
        return True
    undo(plan)
    return False


@kernel_part
def _offer(plan: Selection, found: LocalArchive) -> None:
    """A find is written as the list of its columns."""
    terms, size, start = plan.terms, len(plan.chosen), found.tally.words
    fits = not terms.short and start + size <= len(found.words)
    if fits and add_step(found, (0, 0), terms.cost, terms.delay_sum, size, size):
        for bus in range(size):
            found.words[start + bus] = plan.chosen[bus]
