"""Simulated annealing on cost + weight × delay: the local search of `hybrid`.

It may leave people behind on its way, at a price per flow that rises while that flow is short and
falls while it is not. It also learns which moves pay, and tries those more often.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.compiled import Ints, Records, kernel, kernel_part, record
from solver.references import by_reference
from solver.search.bus_moves import change_depot, shift_leave
from solver.search.chance import below, uniform
from solver.search.changes import keep, try_drafts, undo
from solver.search.finds import Finds, is_full, note
from solver.search.pattern_moves import PATTERN_MOVES, pattern_move
from solver.search.roster import is_littered, rebuild, reprice
from solver.search.run_moves import RUN_MOVES, run_move
from solver.search.timetable import Timetable
from solver.search.world import FLEXIBLE, World

CHANGE_DEPOT, SHIFT_LEAVE, BUS_MOVES = range(3)
ROUND = 64  # moves between updates of the temperature and the prices
FLEET_PULL = 1.0
MOVE = record("f8 gain work")
# The temperature falls from `hot` to `cold` between `start_work` and `end_work`.
COURSE = record(
    "f8 cost_weight delay_weight hot cold rise fall least_price most_price floor",
    "i8 buses start_work end_work rounds moves_left",
    "f8 temperature",
)


class Annealer(NamedTuple):
    course: Records
    moves: Records
    wheel: Ints  # moves, each as often as it deserves


def new_annealer(world: World) -> Annealer:
    moves = BUS_MOVES + (RUN_MOVES if world.rules["strategy"] == FLEXIBLE else PATTERN_MOVES)
    return Annealer(
        np.zeros(1, COURSE)[0],
        np.zeros(moves, MOVE),
        np.zeros(256, np.int64),
    )


@kernel
def anneal(world: World, table: Timetable, annealer: Annealer, finds: Finds, pause: int) -> None:
    """Go on until the course ends, the work reaches `pause`, or the finds need handing over."""
    world, table = by_reference(world), by_reference(table)
    annealer, finds = by_reference(annealer), by_reference(finds)
    course, counts, score = annealer.course, table.counts, table.score
    while counts.work < min(course.end_work, pause) and not is_full(finds, table):
        if course.moves_left == 0:
            _begin_round(world, table, annealer)
        course.moves_left -= 1
        if is_littered(table):
            rebuild(world, table)
        move, work = annealer.wheel[below(table.chance, len(annealer.wheel))], counts.work
        _draft_move(world, table, move)
        change = _fleet_pull(table, course)
        if change == math.inf:
            counts.drafts = 0
        if try_drafts(world, table):
            change += _energy(course, score) - _energy(course, table.old_score)
            if change <= 0 or change < -course.temperature * math.log(1 - uniform(table.chance)):
                keep(table)
                annealer.moves[move].gain += min(abs(change) / course.temperature, 4.0)
                note(finds, table)
            else:
                undo(table)
        annealer.moves[move].work += counts.work - work


@kernel_part
def _begin_round(world: World, table: Timetable, annealer: Annealer) -> None:
    course = annealer.course
    done = (table.counts.work - course.start_work) / (course.end_work - course.start_work)
    course.temperature = course.hot * (course.cold / course.hot) ** done
    if course.rounds % 16 == 0:
        _weigh_moves(annealer)
    course.rounds, course.moves_left = course.rounds + 1, ROUND
    _adjust_prices(world, table, course, done)


@kernel_part
def _fleet_pull(table: Timetable, course: Records) -> float:
    """A reward for drafts that bring the fleet nearer its aim; infinite for those that stray."""
    before = after = table.counts.used
    for row in range(table.counts.slots, table.counts.slots + table.counts.drafts):
        after += (table.buses[row].count > 0) - (table.buses[table.buses[row].slot].count > 0)
    nearer = abs(before - course.buses) - abs(after - course.buses) if course.buses else 0
    return math.inf if nearer < 0 or after == 0 else -FLEET_PULL * nearer


@kernel_part
def _draft_move(world: World, table: Timetable, move: int) -> None:
    if move == CHANGE_DEPOT:
        change_depot(world, table)
    elif move == SHIFT_LEAVE:
        if world.rules.timed:
            shift_leave(world, table)
    elif world.rules.strategy == FLEXIBLE:
        run_move(world, table, move - BUS_MOVES)
    else:
        pattern_move(world, table, move - BUS_MOVES)


@kernel_part
def _energy(course: Records, score: Records) -> float:
    return course.cost_weight * score.cost + course.delay_weight * score.delay_sum + score.penalty


@kernel_part
def _adjust_prices(world: World, table: Timetable, course: Records, done: float) -> None:
    fall = course.fall * min(1.0, 3 * (1 - done))
    for queue in table.queues:
        factor = 1 + course.rise if queue.served < queue.wanted else 1 - fall
        queue.price = min(max(queue.price * factor, course.least_price), course.most_price)
    table.counts.work += len(table.queues) // 2
    reprice(world, table)


@kernel_part
def _weigh_moves(annealer: Annealer) -> None:
    """Share out the wheel by recent gain per unit of work, with a floor for every move."""
    moves, wheel, total = annealer.moves, annealer.wheel, 0.0
    for move in moves:
        move.gain, move.work = 0.95 * move.gain + 0.005, 0.95 * move.work + 20
        total += move.gain / move.work
    floor = annealer.course.floor
    filled, share = 0, 0.0
    for number in range(len(moves)):
        share += floor / len(moves) + (1 - floor) * moves[number].gain / moves[number].work / total
        while filled < min(round(share * len(wheel)), len(wheel)):
            wheel[filled] = number
            filled += 1
