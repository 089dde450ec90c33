"""Moves among repeating patterns: for `single`, `combined` and `all_stop`."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.moves.selection import any_flow, flow_from, neighbour
from solver.timetable.drafts import (
    NO_SLOT,
    any_bus,
    cycle_in,
    draft,
    finish_of,
    near_free_slot,
    reach_by,
    set_cycle,
)
from solver.timetable.runs import lane_of
from solver.timetable.search_data import (
    ALL_STOP,
    COMBINED,
    SearchData,
    end_of,
    full_run,
    origin_of,
)
from solver.timetable.timetable import Timetable

REPEAT, HAND_OVER, SWAP_LENGTHS, SPLIT, NEW_CYCLE, SWAP_LEGS, ADD_BUS, PATTERN_MOVES = range(8)


@kernel_part
def pattern_move(data: SearchData, table: Timetable, kind: int) -> None:
    rng, a = table.rng, any_bus(table)
    count = table.buses[a].count
    first, second, step = _pattern(data, table, a)
    if kind == REPEAT:
        change = step if coin(rng) else -step
        _resize(data, table, a, count + change * (1 + below(rng, 5) // 4))
    elif kind == NEW_CYCLE:
        _new_cycle(data, table, a, first, second)
    elif kind == ADD_BUS:
        first, second = _cycle_for(data, table, data.flows[any_flow(table)].run)
        runs = (1 + below(rng, 2)) * (
            2 if first != second and data.rules.strategy == COMBINED else 1
        )
        _add_bus(data, table, first, second, runs, finish_of(table, a) * uniform(rng))
    elif kind == SPLIT:
        stays = step * below(rng, count // step)
        _resize(data, table, a, stays)
        first, second = (second, first) if stays & 1 else (first, second)
        _add_bus(data, table, first, second, count - stays, table.runs[a, stays].begin)
    else:
        b = neighbour(table, a, below(rng, count))[0] if below(rng, 8) else any_bus(table)
        if kind == SWAP_LEGS and data.rules.strategy == COMBINED:
            _take_second_leg(data, table, a, b)
        else:
            _hand_over(data, table, a, b, kind == SWAP_LENGTHS)


@kernel_part
def _hand_over(data: SearchData, table: Timetable, a: int, b: int, swap: bool) -> None:
    """One bus does some cycles fewer, and another as many more."""
    step_a, step_b = _pattern(data, table, a)[2], _pattern(data, table, b)[2]
    cycles_a, cycles_b = table.buses[a].count // step_a, table.buses[b].count // step_b
    moved = cycles_a - cycles_b if swap else (1, 1, 2, cycles_a)[below(table.rng, 4)]
    if moved:
        _resize(data, table, a, (cycles_a - moved) * step_a)
        _resize(data, table, b, (cycles_b + moved) * step_b)


@kernel_part
def _take_second_leg(data: SearchData, table: Timetable, a: int, b: int) -> None:
    """Bus `a` goes on from its first run with the second run of `b`, which gives that up."""
    first_a, second_a, step_a = _pattern(data, table, a)
    first_b, second_b, step_b = _pattern(data, table, b)
    if end_of(data, first_a) != origin_of(data, second_b) or second_a == second_b:
        return
    cycles, count_b = table.buses[a].count // step_a, table.buses[b].count
    _give(data, table, a, first_a, second_b, 2 * cycles)
    if step_b == 1:
        _give(data, table, b, first_b, first_b, count_b - cycles)
    elif step_a == 1:
        _give(data, table, b, first_b, first_b, count_b // 2)
    else:
        _give(data, table, b, first_b, second_a, count_b)


@kernel_part
def _pattern(data: SearchData, table: Timetable, slot: int) -> tuple[int, int, int]:
    """A bus's two alternating runs, and how many runs it adds or drops at a time."""
    first, second = cycle_in(table, slot)
    if data.rules.strategy == ALL_STOP:
        return first, full_run(data, lane_of(first) ^ 1), 1
    return first, second, 1 if first == second else 2


@kernel_part
def _give(
    data: SearchData, table: Timetable, slot: int, first: int, second: int, count: int
) -> int:
    row = draft(data, table, slot)
    set_cycle(table, row, first, second, count)
    return row


@kernel_part
def _resize(data: SearchData, table: Timetable, slot: int, count: int) -> None:
    """At the end of the bus's day or, where people keep arriving, sometimes at the start."""
    first, second, _ = _pattern(data, table, slot)
    at_start = data.rules.timed and below(table.rng, 3) == 0
    if at_start and (count - table.buses[slot].count) & 1:
        first, second = second, first
    row = _give(data, table, slot, first, second, count)
    if at_start:
        reach_by(data, table, row, count, finish_of(table, slot))


@kernel_part
def _add_bus(
    data: SearchData, table: Timetable, first: int, second: int, count: int, minute: float
) -> None:
    slot = near_free_slot(data, table, origin_of(data, first), 4)
    if slot != NO_SLOT:
        reach_by(data, table, _give(data, table, slot, first, second, count), 0, minute)


@kernel_part
def _cycle_for(data: SearchData, table: Timetable, run: int) -> tuple[int, int]:
    """A random cycle that the strategy allows, and that makes a run's stops."""
    if data.rules.strategy == ALL_STOP:
        lane = lane_of(run) ^ below(table.rng, 2)
        return full_run(data, lane), full_run(data, lane ^ 1)
    if data.rules.strategy == COMBINED and coin(table.rng):
        onward = flow_from(data, table, end_of(data, run))
        if onward >= 0:
            return run, data.flows[onward].run
    if data.rules.strategy == COMBINED and coin(table.rng):
        for _ in range(8):
            feeder = data.flows[below(table.rng, len(data.flows))].run
            if end_of(data, feeder) == origin_of(data, run):
                return feeder, run
    return run, run


@kernel_part
def _new_cycle(data: SearchData, table: Timetable, slot: int, first: int, second: int) -> None:
    """Keep one of a bus's runs, or none, and about as many cycles."""
    rng = table.rng
    cycles = table.buses[slot].count // (1 if first == second else 2)
    run = (first, second, data.flows[any_flow(table)].run)[below(rng, 3)]
    first, second = _cycle_for(data, table, run)
    if data.rules.strategy == ALL_STOP:
        count = table.buses[slot].count + below(rng, 3) - 1
    else:
        count = (cycles + (0, 0, 0, 1, -1)[below(rng, 5)]) * (1 if first == second else 2)
    _give(data, table, slot, first, second, count)
