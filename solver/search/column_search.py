"""Local search among the relaxation's columns, for a fixed number of buses.

With two-stop runs and everybody present, delay is linear in the buses but for the spare seats on
each flow's last runs. A move then takes nanoseconds. The rule that every flow gets its runs is
relaxed, as an augmented Lagrangian: the relaxation's prices start it, and a stiffness that grows
throughout the search draws it back to plans that carry everybody.
"""

import math
from typing import NamedTuple

from solver.compiled import Ints, Records, kernel, kernel_part, record
from solver.references import by_reference
from solver.search.chance import below, uniform
from solver.search.finds import Finds, add_step

NO_COLUMN = -1
# `surplus` is seats less passengers. Runs at `last_minute` neither add nor save delay, in the
# linear part; `correction` is what the true sum of delays adds to that.
COVER = record("i8 surplus", "f8 last_minute price correction new_correction")
SWEEP = record(
    "f8 cost_weight delay_weight temperature soft stiff learning per_seat cost delay_sum",
    "i8 seats rounds unbalanced",
)


class ColumnSearch(NamedTuple):
    sweep: Records
    chance: Records
    columns: Records  # `solver.columns.COLUMN`
    first_column: Ints  # [depot, cycle]: the column with one repeat; the others follow it
    promising: Ints  # [flow] → columns that serve it, the best by reduced cost first
    chosen: Ints  # per bus: its column
    spare: Ints  # per depot
    covers: Records  # per flow; the last stands for a leg that carries nobody
    delays: Records  # per column: its linear part of the sum of delays
    taken: Ints  # per bus: scratch
    touched: Ints  # flows: scratch


@kernel
def search_columns(search: ColumnSearch, finds: Finds) -> None:
    search, finds = by_reference(search), by_reference(finds)
    sweep, covers = search.sweep, search.covers
    for column in search.chosen:
        _add_seats(search, column, 1)
        sweep.cost += search.columns[column].cost
        sweep.delay_sum += search.delays[column]
    for flow in range(len(covers) - 1):
        covers[flow].correction = _correction(search, flow)
        sweep.delay_sum += covers[flow].correction
        sweep.unbalanced += covers[flow].surplus < 0
    if not sweep.unbalanced:
        _note(search, finds)
    for done in range(sweep.rounds):
        stiffness = sweep.soft * (sweep.stiff / sweep.soft) ** (done / sweep.rounds)
        for flow in range(len(covers) - 1):
            cover = covers[flow]
            excess = min(max(_busloads(sweep, cover.surplus), -2), 2)
            cover.price = max(cover.price - sweep.learning * stiffness * excess, 0.0)
        for _ in range(4 * len(search.chosen)):
            a, new_a, b, new_b = _propose(search)
            if new_a != NO_COLUMN and new_b != NO_COLUMN:
                if _try(search, stiffness, a, new_a, b, new_b) and not sweep.unbalanced:
                    _note(search, finds)


@kernel_part
def _propose(search: ColumnSearch) -> tuple[int, int, int, int]:
    """Two buses and their new columns. For a move of one bus, the second is given as -1 and 0."""
    chance, chosen, columns = search.chance, search.chosen, search.columns
    a, kind = below(chance, len(chosen)), uniform(chance)
    mine = columns[chosen[a]]
    if kind < 0.2:
        repeats = mine.repeats + (1 if kind < 0.1 else -1)
        return a, _column(search, mine.depot, mine.cycle, repeats), -1, 0
    if kind < 0.82:
        flow = mine.second_flow if uniform(chance) < 0.3 else mine.first_flow
        flow = mine.first_flow if flow < 0 else flow
        if flow < 0 or uniform(chance) < 0.3:
            flow = below(chance, len(search.promising))
        pick = search.promising[flow, int(search.promising.shape[1] * uniform(chance) ** 2)]
        new = columns[pick]
        if new.depot != mine.depot and search.spare[new.depot] == 0:
            pick = _column(search, mine.depot, new.cycle, new.repeats)
        return a, pick, -1, 0
    b = below(chance, len(chosen))
    theirs = columns[chosen[b]]
    if a == b:
        return a, NO_COLUMN, b, NO_COLUMN
    if kind < 0.94:
        new_a = _column(search, mine.depot, theirs.cycle, theirs.repeats)
        return a, new_a, b, _column(search, theirs.depot, mine.cycle, mine.repeats)
    new_a = _column(search, mine.depot, mine.cycle, mine.repeats - 1)
    return a, new_a, b, _column(search, theirs.depot, theirs.cycle, theirs.repeats + 1)


@kernel_part
def _column(search: ColumnSearch, depot: int, cycle: int, repeats: int) -> int:
    first = search.first_column[depot, cycle]
    fits = first != NO_COLUMN and 1 <= repeats <= search.columns[first].most_repeats
    return first + repeats - 1 if fits else NO_COLUMN


@kernel_part
def _try(search: ColumnSearch, stiffness: float, a: int, new_a: int, b: int, new_b: int) -> bool:
    """Judge a move by its linear part first; only the few that pass are scored exactly."""
    sweep, columns, chosen, covers = search.sweep, search.columns, search.chosen, search.covers
    old_a, old_b = chosen[a], chosen[b] if b >= 0 else new_b
    if old_a == new_a:
        return False
    cost = columns[new_a].cost - columns[old_a].cost + columns[new_b].cost - columns[old_b].cost
    delays = search.delays
    delay = delays[new_a] - delays[old_a] + delays[new_b] - delays[old_b]
    change = sweep.cost_weight * cost + sweep.delay_weight * delay
    change += _shift(search, stiffness, old_a, -1) + _shift(search, stiffness, new_a, 1)
    if b >= 0:
        change += _shift(search, stiffness, old_b, -1) + _shift(search, stiffness, new_b, 1)

    allowed = (
        -sweep.temperature * math.log(1 - uniform(search.chance))
        if change < 12 * sweep.temperature
        else 0.0
    )
    if change < allowed + 2 * sweep.temperature:
        chosen[a] = new_a
        if b >= 0:
            chosen[b] = new_b
        count, correction = 0, 0.0
        for column in (old_a, new_a, old_b, new_b):
            for flow in (columns[column].first_flow, columns[column].second_flow):
                fresh = flow >= 0 and (b >= 0 or column in (old_a, new_a))
                for i in range(count):
                    fresh = fresh and search.touched[i] != flow
                if fresh:
                    search.touched[count], count = flow, count + 1
                    covers[flow].new_correction = _correction(search, flow)
                    correction += covers[flow].new_correction - covers[flow].correction
        if change + sweep.delay_weight * correction < allowed:
            for i in range(count):
                covers[search.touched[i]].correction = covers[search.touched[i]].new_correction
            sweep.cost += cost
            sweep.delay_sum += delay + correction
            search.spare[columns[old_a].depot] += 1
            search.spare[columns[new_a].depot] -= 1
            sweep.unbalanced = 0
            for flow in range(len(covers) - 1):
                sweep.unbalanced += covers[flow].surplus < 0
            return True
        chosen[a] = old_a
        if b >= 0:
            chosen[b] = old_b
    _add_seats(search, new_a, -1)
    _add_seats(search, old_a, 1)
    if b >= 0:
        _add_seats(search, new_b, -1)
        _add_seats(search, old_b, 1)
    return False


@kernel_part
def _add_seats(search: ColumnSearch, number: int, sign: int) -> None:
    column = search.columns[number]
    search.covers[column.first_flow].surplus += sign * column.seats * column.repeats
    search.covers[column.second_flow].surplus += sign * column.seats * column.repeats


@kernel_part
def _shift(search: ColumnSearch, stiffness: float, number: int, sign: int) -> float:
    """Add or take away a column's seats. Returns the change in penalties."""
    column, change = search.columns[number], 0.0
    seats = sign * column.seats * column.repeats
    for flow in (column.first_flow, column.second_flow):
        cover = search.covers[flow]
        before = _penalty(search.sweep, cover, stiffness)
        cover.surplus += seats
        change += (_penalty(search.sweep, cover, stiffness) - before) * (flow >= 0)
    return change


@kernel_part
def _busloads(sweep: Records, surplus: int) -> float:
    return math.floor((surplus + 0.5) * sweep.per_seat)


@kernel_part
def _penalty(sweep: Records, cover: Records, stiffness: float) -> float:
    excess = _busloads(sweep, cover.surplus)
    penalty = excess * (stiffness * excess - cover.price)
    return penalty if excess < 0 else min(penalty, 0.0)


@kernel_part
def _correction(search: ColumnSearch, flow: int) -> float:
    """Take back the delay that the linear part charges for a flow's spare seats, latest first."""
    cover, correction = search.covers[flow], 0.0
    spare = cover.surplus if cover.surplus >= 0 else cover.surplus % search.sweep.seats
    fresh = True
    while spare > 0:
        latest, last_bus = -1.0, -1
        for bus in range(len(search.chosen)):
            column = search.columns[search.chosen[bus]]
            if column.first_flow == flow or column.second_flow == flow:
                search.taken[bus] *= not fresh
                minute = column.first_end if column.first_flow == flow else column.second_end
                minute -= search.taken[bus] * column.period
                if minute > latest and search.taken[bus] < column.repeats:
                    latest, last_bus = minute, bus
        if last_bus < 0:
            break
        seats = min(spare, search.columns[search.chosen[last_bus]].seats)
        correction -= seats * (latest - cover.last_minute)
        search.taken[last_bus] += 1
        spare, fresh = spare - seats, False
    return correction


@kernel_part
def _note(search: ColumnSearch, finds: Finds) -> None:
    """Finds are written as the list of their columns."""
    size, tally = len(search.chosen), finds.tally
    if tally.words + size <= len(finds.words):
        if add_step(finds, 0, search.sweep.cost, search.sweep.delay_sum, size, size):
            for bus in range(size):
                finds.words[tally.words - size + bus] = search.chosen[bus]
