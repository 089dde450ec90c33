"""Moves among repeating patterns: for `single`, `combined` and `all_stop`."""

from solver.kernels.compiling import kernel_part
from solver.kernels.random_numbers import below, coin, uniform
from solver.local_search.drafts import (
    NO_SLOT,
    any_bus,
    cycle_in,
    draft,
    finish_of,
    near_free_slot,
    reach_by,
    set_cycle,
)
from solver.local_search.moves.selection import any_flow, flow_from, neighbour
from solver.local_search.runs import lane_of
from solver.local_search.search_data import ALL_STOP, COMBINED, World, end_of, full_run, origin_of
from solver.local_search.timetable import Timetable

REPEAT, HAND_OVER, SWAP_LENGTHS, SPLIT, NEW_CYCLE, SWAP_LEGS, ADD_BUS = range(7)
PATTERN_MOVES = 7


@kernel_part
def pattern_move(world: World, table: Timetable, move: int) -> None:
    chance, a = table.chance, any_bus(table)
    count = table.buses[a].count
    first, second, step = _pattern(world, table, a)
    if move == REPEAT:
        change = step if coin(chance) else -step
        _resize(world, table, a, count + change * (1 + below(chance, 5) // 4))
    elif move == NEW_CYCLE:
        _new_cycle(world, table, a, first, second)
    elif move == ADD_BUS:
        first, second = _cycle_for(world, table, world.flows[any_flow(table)].run)
        runs = (1 + below(chance, 2)) * (
            2 if first != second and world.rules.strategy == COMBINED else 1
        )
        _add_bus(world, table, first, second, runs, finish_of(table, a) * uniform(chance))
    elif move == SPLIT:
        stays = step * below(chance, count // step)
        _resize(world, table, a, stays)
        first, second = (second, first) if stays & 1 else (first, second)
        _add_bus(world, table, first, second, count - stays, table.runs[a, stays].begin)
    else:
        b = neighbour(table, a, below(chance, count))[0] if below(chance, 8) else any_bus(table)
        if move == SWAP_LEGS and world.rules.strategy == COMBINED:
            _take_second_leg(world, table, a, b)
        else:
            _hand_over(world, table, a, b, move == SWAP_LENGTHS)


@kernel_part
def _hand_over(world: World, table: Timetable, a: int, b: int, swap: bool) -> None:
    """One bus does some cycles fewer, and another as many more."""
    step_a, step_b = _pattern(world, table, a)[2], _pattern(world, table, b)[2]
    cycles_a, cycles_b = table.buses[a].count // step_a, table.buses[b].count // step_b
    moved = cycles_a - cycles_b if swap else (1, 1, 2, cycles_a)[below(table.chance, 4)]
    if moved:
        _resize(world, table, a, (cycles_a - moved) * step_a)
        _resize(world, table, b, (cycles_b + moved) * step_b)


@kernel_part
def _take_second_leg(world: World, table: Timetable, a: int, b: int) -> None:
    """Bus `a` goes on from its first run with the second run of `b`, which gives that up."""
    first_a, second_a, step_a = _pattern(world, table, a)
    first_b, second_b, step_b = _pattern(world, table, b)
    if end_of(world, first_a) != origin_of(world, second_b) or second_a == second_b:
        return
    cycles, count_b = table.buses[a].count // step_a, table.buses[b].count
    _give(world, table, a, first_a, second_b, 2 * cycles)
    if step_b == 1:
        _give(world, table, b, first_b, first_b, count_b - cycles)
    elif step_a == 1:
        _give(world, table, b, first_b, first_b, count_b // 2)
    else:
        _give(world, table, b, first_b, second_a, count_b)


@kernel_part
def _pattern(world: World, table: Timetable, slot: int) -> tuple[int, int, int]:
    """A bus's two alternating runs, and how many runs it adds or drops at a time."""
    first, second = cycle_in(table, slot)
    if world.rules.strategy == ALL_STOP:
        return first, full_run(world, lane_of(first) ^ 1), 1
    return first, second, 1 if first == second else 2


@kernel_part
def _give(world: World, table: Timetable, slot: int, first: int, second: int, count: int) -> int:
    row = draft(world, table, slot)
    set_cycle(table, row, first, second, count)
    return row


@kernel_part
def _resize(world: World, table: Timetable, slot: int, count: int) -> None:
    """At the end of the bus's day or, where people keep arriving, sometimes at the start."""
    first, second, _ = _pattern(world, table, slot)
    at_start = world.rules.timed and below(table.chance, 3) == 0
    if at_start and (count - table.buses[slot].count) & 1:
        first, second = second, first
    row = _give(world, table, slot, first, second, count)
    if at_start:
        reach_by(world, table, row, count, finish_of(table, slot))


@kernel_part
def _add_bus(
    world: World, table: Timetable, first: int, second: int, count: int, minute: float
) -> None:
    slot = near_free_slot(world, table, origin_of(world, first), 4)
    if slot != NO_SLOT:
        reach_by(world, table, _give(world, table, slot, first, second, count), 0, minute)


@kernel_part
def _cycle_for(world: World, table: Timetable, run: int) -> tuple[int, int]:
    """A random cycle that the strategy allows, and that makes a run's stops."""
    if world.rules.strategy == ALL_STOP:
        lane = lane_of(run) ^ below(table.chance, 2)
        return full_run(world, lane), full_run(world, lane ^ 1)
    if world.rules.strategy == COMBINED and coin(table.chance):
        onward = flow_from(world, table, end_of(world, run))
        if onward >= 0:
            return run, world.flows[onward].run
    if world.rules.strategy == COMBINED and coin(table.chance):
        for _ in range(8):
            feeder = world.flows[below(table.chance, len(world.flows))].run
            if end_of(world, feeder) == origin_of(world, run):
                return feeder, run
    return run, run


@kernel_part
def _new_cycle(world: World, table: Timetable, slot: int, first: int, second: int) -> None:
    """Keep one of a bus's runs, or none, and about as many cycles."""
    chance = table.chance
    cycles = table.buses[slot].count // (1 if first == second else 2)
    run = (first, second, world.flows[any_flow(table)].run)[below(chance, 3)]
    first, second = _cycle_for(world, table, run)
    if world.rules.strategy == ALL_STOP:
        count = table.buses[slot].count + below(chance, 3) - 1
    else:
        count = (cycles + (0, 0, 0, 1, -1)[below(chance, 5)]) * (1 if first == second else 2)
    _give(world, table, slot, first, second, count)
