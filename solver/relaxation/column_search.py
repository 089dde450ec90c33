"""Local search among the relaxation's columns, for a fixed number of buses.

With two-stop runs and everybody present, delay is linear in the buses but for the spare seats on
each flow's last runs, so a move takes a fraction of the time that it does in the timetable. The
rule that every flow gets its runs is relaxed, as an augmented Lagrangian: the relaxation's prices
start it, and a stiffness that grows throughout the search draws it back to plans that carry
everybody.
"""

import math
from typing import NamedTuple

from solver.kernels.compiling import Floats, Ints, Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.kernels.random_numbers import below, uniform
from solver.local_search.local_archive import LocalArchive, add_step

NO_COLUMN = -1
SOFT = 0.02  # the first stiffness, in units in which an average run is worth 1
LEARNING = 0.4  # of the prices
MOVES_PER_BUS = 4  # in a round
# `surplus` is seats less passengers. Runs at `last_minute` neither add nor save delay, in the
# linear part; `correction` is what the true sum of delays adds to that.
COVER = record("i8 surplus", "f8 last_minute price correction new_correction", "? touched")
SWEEP = record(
    "f8 cost_weight delay_weight temperature stiff per_seat cost delay_sum",
    "i8 seats rounds short",
)


class ColumnSearch(NamedTuple):
    sweep: Records
    rng: Records
    columns: Records  # `solver.relaxation.columns.COLUMN`
    first_column: Ints  # [depot, cycle]: the column with one repeat; the others follow it
    promising: Ints  # [flow] → columns that serve it, the best by reduced cost first
    chosen: Ints  # per bus: its column
    spare: Ints  # per depot
    covers: Records  # per flow; the last stands for a leg that carries nobody
    delays: Floats  # per column: its linear part of the sum of delays
    taken: Ints  # per bus: scratch


@kernel
def search_columns(search: ColumnSearch, found: LocalArchive) -> None:
    search, found = by_reference(search), by_reference(found)
    sweep, covers = search.sweep, search.covers
    for column in search.chosen:
        _add_seats(search, column, 1)
        sweep.cost += search.columns[column].cost
        sweep.delay_sum += search.delays[column]
    for flow in range(len(covers) - 1):
        covers[flow].correction = _correction(search, flow)
        sweep.delay_sum += covers[flow].correction
        sweep.short += covers[flow].surplus < 0
    _offer(search, found)
    for done in range(sweep.rounds):
        stiffness = SOFT * (sweep.stiff / SOFT) ** (done / sweep.rounds)
        for flow in range(len(covers) - 1):
            cover = covers[flow]
            excess = min(max(_busloads(sweep, cover.surplus), -2), 2)
            cover.price = max(cover.price - LEARNING * stiffness * excess, 0.0)
        for _ in range(MOVES_PER_BUS * len(search.chosen)):
            a, new_a, b, new_b = _propose(search)
            exists = new_a != NO_COLUMN and new_b != NO_COLUMN
            if exists and _try(search, stiffness, a, new_a, b, new_b):
                _offer(search, found)


@kernel_part
def _propose(search: ColumnSearch) -> tuple[int, int, int, int]:
    """Two buses and their new columns. For a move of one bus, the second is given as -1 and 0."""
    rng, chosen, columns = search.rng, search.chosen, search.columns
    a, kind = below(rng, len(chosen)), uniform(rng)
    mine = columns[chosen[a]]
    if kind < 0.22:  # one repeat more, or less
        repeats = mine.repeats + (1 if kind < 0.11 else -1)
        return a, _column(search, mine.depot, mine.cycle, repeats), -1, 0
    if kind < 0.88:  # a promising column, mostly for one of this bus's flows
        flow = mine.second_flow if uniform(rng) < 0.3 else mine.first_flow
        flow = mine.first_flow if flow < 0 else flow
        if flow < 0 or uniform(rng) < 0.3:
            flow = below(rng, len(search.promising))
        pick = search.promising[flow, int(search.promising.shape[1] * uniform(rng) ** 2)]
        new = columns[pick]
        if new.depot != mine.depot and search.spare[new.depot] == 0:
            pick = _column(search, mine.depot, new.cycle, new.repeats)
        return a, pick, -1, 0
    b = below(rng, len(chosen))
    swapping = kind < 0.94  # their orders; else one hands a repeat to another with the same flow
    for _ in range(0 if swapping else 6):
        if b == a or not _share_a_flow(mine, columns[chosen[b]]):
            b = below(rng, len(chosen))
    theirs = columns[chosen[b]]
    if a == b:
        return a, NO_COLUMN, b, NO_COLUMN
    if swapping:
        new_a = _column(search, mine.depot, theirs.cycle, theirs.repeats)
        return a, new_a, b, _column(search, theirs.depot, mine.cycle, mine.repeats)
    new_a = _column(search, mine.depot, mine.cycle, mine.repeats - 1)
    return a, new_a, b, _column(search, theirs.depot, theirs.cycle, theirs.repeats + 1)


@kernel_part
def _share_a_flow(mine: Records, theirs: Records) -> bool:
    flows = theirs.first_flow, theirs.second_flow
    return mine.first_flow in flows or (mine.second_flow >= 0 and mine.second_flow in flows)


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

    allowed = 0.0
    if change < 12 * sweep.temperature:
        allowed = -sweep.temperature * math.log(1 - uniform(search.rng))
    if change < allowed + 2 * sweep.temperature:
        chosen[b], chosen[a] = new_b if b >= 0 else chosen[b], new_a
        for cover in covers:
            cover.touched = False
        correction = _correct(search, old_a) + _correct(search, new_a)
        correction += _correct(search, old_b) + _correct(search, new_b) if b >= 0 else 0.0
        if change + sweep.delay_weight * correction < allowed:
            sweep.cost += cost
            sweep.delay_sum += delay + correction
            if b < 0:  # a move of two buses leaves each in its depot
                search.spare[columns[old_a].depot] += 1
                search.spare[columns[new_a].depot] -= 1
            _adopt_corrections(search)
            return True
        chosen[b], chosen[a] = old_b if b >= 0 else chosen[b], old_a
    _add_seats(search, new_a, -1)
    _add_seats(search, old_a, 1)
    if b >= 0:
        _add_seats(search, new_b, -1)
        _add_seats(search, old_b, 1)
    return False


@kernel_part
def _correct(search: ColumnSearch, number: int) -> float:
    """Work out anew the corrections of a column's flows. Returns by how much they change."""
    change = 0.0
    for flow in (search.columns[number].first_flow, search.columns[number].second_flow):
        cover = search.covers[flow]
        if flow >= 0 and not cover.touched:
            cover.touched, cover.new_correction = True, _correction(search, flow)
            change += cover.new_correction - cover.correction
    return change


@kernel_part
def _adopt_corrections(search: ColumnSearch) -> None:
    search.sweep.short = 0
    for flow in range(len(search.covers) - 1):
        cover = search.covers[flow]
        cover.correction = cover.new_correction if cover.touched else cover.correction
        search.sweep.short += cover.surplus < 0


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
def _offer(search: ColumnSearch, found: LocalArchive) -> None:
    """A find is written as the list of its columns."""
    sweep, size, start = search.sweep, len(search.chosen), found.tally.words
    fits = not sweep.short and start + size <= len(found.words)
    if fits and add_step(found, (0, 0), sweep.cost, sweep.delay_sum, size, size):
        for bus in range(size):
            found.words[start + bus] = search.chosen[bus]
