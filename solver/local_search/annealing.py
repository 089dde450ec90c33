"""Simulated annealing on cost + weight × delay: the local search of `hybrid`.

It may leave people behind on its way, at a price per flow that rises while that flow is short and
falls while it is not. It also learns which moves pay, and tries those more often.

A move must pass the screen, then the timetable, and, where that only estimates, the simulator.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel, kernel_part, record
from solver.kernels.memory import private
from solver.kernels.pointers import by_reference
from solver.kernels.random_numbers import below, uniform
from solver.local_search.local_archive import LocalArchive, is_full, offer
from solver.local_search.moves.menu import draft_move, moves_for
from solver.timetable.changes import board_drafts, drop_drafts, keep, schedule_drafts, undo
from solver.timetable.rebuilding import (
    is_fragmented,
    keep_replayed,
    rebuild,
    replay_served,
    reprice,
)
from solver.timetable.replay import keeps_past, replay, stagger
from solver.timetable.screening import Screen, estimate, forget_all, forget_changed, new_screen
from solver.timetable.search_data import FLEXIBLE, ROUTES, SearchData
from solver.timetable.timetable import Timetable, penalty

ANY_FLEET = 0
ROUND = 64  # moves between updates of the temperature and the prices
MOST_GAIN = 20.0  # temperatures: what one move can count for, in judging its kind
EVEN_SHARE = 0.3  # of the moves, shared equally whatever they gain

# Energies are in units in which an average run of the plan is worth 1.
COLD = 0.002
FLEET_PULL = 1.0
FIRST_PRICE, LEAST_PRICE, MOST_PRICE = 0.9, 0.07, 1000.0
# A price can rise by this power of e in a whole annealing, but by these shares in one round.
PRICE_PACE, LEAST_RISE, MOST_RISE = 8, 0.015, 0.2
# For whoever is left behind: how many times as late as the average passenger they count, and the
# share of a price that is due for the first of a busload. Where buses repeat a pattern, one person
# short costs a whole run; elsewhere, perhaps only a stop.
SHORT_BY_A_RUN, SHORT_BY_A_STOP = (1.5, 1.0), (3.5, 0.07)
SHORT_FLOWS = 2  # prices settle where about so many flows are short
MOST_UNLOGGED = 12  # verified changes, before the timetable is laid out from a new log
LEAST_EFFECT = 3e-3  # a change that is estimated at less is not worth a replay
STAGGER_ROUNDS = 8
# By how much the screen may overrate a move, for each flow that an average run can take. With more
# than so many of those, it is too often wrong to pay.
SCREEN_MARGIN, MOST_SCREENED_LOADS = 0.025, 3

MOVE = record("f8 gain work", "i8 family kind")
COOLING = record(
    "f8 cost_weight delay_weight heat temperature most_rise late_price margin done",
    "i8 buses start_work end_work rounds moves_left",
)


@dataclass(frozen=True)
class AnnealingParams:
    """What one local search tries for, and how hard."""

    delay_share: float  # the weight of a relative change in delay; cost has the rest
    work: int
    heat: float  # the first temperature
    seed: int
    buses: int = ANY_FLEET  # the fleet to reach and keep
    carry_more: bool = False  # in a shortfall: hardly anything counts but the number served


class Annealer(NamedTuple):
    cooling: Records
    moves: Records
    wheel: Ints  # moves, each as often as it deserves
    screen: Screen


def new_annealer(data: SearchData, table: Timetable) -> Annealer:
    kinds = moves_for(data)
    moves = private(MOVE, len(kinds))
    moves[["family", "kind"]] = kinds
    return Annealer(private(COOLING), moves, private(np.int64, 256), new_screen(table))


def start_cooling(
    data: SearchData, table: Timetable, annealer: Annealer, params: AnnealingParams
) -> None:
    """Make ready to anneal the plan that the timetable holds."""
    cooling, counts, queues = annealer.cooling, table.counts, table.queues
    worth = counts["runs"] * (0.02 if params.carry_more else 1)
    cooling["cost_weight"] = (1 - params.delay_share) * worth / max(table.score["cost"], 1e-3)
    cooling["delay_weight"] = params.delay_share * worth / max(table.score["delay_sum"], 1e-3)
    cooling["heat"], cooling["buses"] = params.heat, params.buses
    cooling["most_rise"] = 0 if params.carry_more else MOST_RISE
    cooling["start_work"], cooling["end_work"] = counts["work"], counts["work"] + params.work
    cooling["done"] = cooling["rounds"] = cooling["moves_left"] = 0
    annealer.moves[["gain", "work"]] = 0
    table.rng["state"] = params.seed

    queues["price"] = FIRST_PRICE
    limited = math.isfinite(data.rules["max_wait"])
    cooling["late_price"] = limited * FIRST_PRICE / data.rules["seats"]
    by_stops = data.rules["strategy"] in (FLEXIBLE, ROUTES)
    lateness, lump = SHORT_BY_A_STOP if by_stops else SHORT_BY_A_RUN
    people = max(queues["served"].sum() + data.past.gone.sum(), 1)
    counts["lateness"] = lateness * params.delay_share * worth / people
    counts["lump"] = 0 if params.carry_more else lump


@kernel
def anneal(
    data: SearchData, table: Timetable, annealer: Annealer, found: LocalArchive, pause: int
) -> None:
    """Go on until the cooling ends, the work reaches `pause`, or the local archive is full."""
    data, table = by_reference(data), by_reference(table)
    annealer, found = by_reference(annealer), by_reference(found)
    cooling, counts, screen = annealer.cooling, table.counts, by_reference(annealer.screen)
    forget_all(screen)
    while counts.work < min(cooling.end_work, pause) and not is_full(found, table):
        if cooling.moves_left == 0:
            _begin_round(data, table, annealer)
        if counts.stale or is_fragmented(table):
            rebuild(data, table)
            forget_all(screen)
            offer(found, table)
        if counts.used == 0:
            cooling.end_work = counts.work
            return
        cooling.moves_left -= 1
        move = annealer.moves[annealer.wheel[below(table.rng, len(annealer.wheel))]]
        work = counts.work
        draft_move(data, table, move.family, move.kind)
        pull = _fleet_pull(table, cooling)
        if pull == math.inf:
            counts.drafts = 0
        if schedule_drafts(data, table):
            change = _decide(data, table, cooling, screen, pull)
            if change < math.inf:
                move.gain += min(abs(change) / cooling.temperature, MOST_GAIN)
                offer(found, table)
        move.work += counts.work - work


@kernel_part
def _decide(
    data: SearchData, table: Timetable, cooling: Records, screen: Screen, pull: float
) -> float:
    """Keep the drafts if each judge accepts them, the quickest first.

    Returns their change in energy, or infinity if they were not kept.
    """
    bar = -cooling.temperature * math.log(1 - uniform(table.rng))
    base = pull - _energy(cooling, table.score)
    screened = cooling.margin < math.inf and estimate(data, table, screen)
    if screened and base + _energy(cooling, screen.score) > bar + cooling.margin:
        drop_drafts(table)
        return math.inf
    board_drafts(data, table)
    change = base + _energy(cooling, table.score)
    if data.rules.replayed:
        worth = change <= bar and abs(change) > LEAST_EFFECT
        change = pull + _exact_change(data, table, cooling) if worth else math.inf
    if change > bar:
        undo(table)
        return math.inf
    if data.rules.replayed:
        keep_replayed(data, table, MOST_UNLOGGED)
        forget_all(screen)
    else:
        keep(table)
        forget_changed(table, screen)
    return change


@kernel_part
def _exact_change(data: SearchData, table: Timetable, cooling: Records) -> float:
    """In energy, by the simulator, if the drafts were kept."""
    if not (replay(data, table) and keeps_past(data, table)):
        return math.inf
    totals, exact = table.day.totals, table.exact
    cost = totals.cost + table.score.changed * data.rules.change_price
    change = cooling.cost_weight * (cost - exact.cost)
    change += cooling.delay_weight * (totals.delay_sum - exact.delay_sum)
    late = totals.waited_too_long + totals.unserved - exact.late - exact.unserved
    for flow in range(len(table.queues)):
        before, after = table.queues[flow].exact_served, replay_served(data, table, flow)
        if after != before:
            change += penalty(data, table, flow, after) - penalty(data, table, flow, before)
    return change + cooling.late_price * late


@kernel_part
def _begin_round(data: SearchData, table: Timetable, annealer: Annealer) -> None:
    cooling = annealer.cooling
    done = (table.counts.work - cooling.start_work) / (cooling.end_work - cooling.start_work)
    cooling.temperature = cooling.heat * min(COLD / cooling.heat, 0.5) ** done
    if cooling.rounds % (4 if cooling.rounds < 64 else 16) == 0:
        _weigh_moves(annealer)
    if cooling.rounds % STAGGER_ROUNDS == 0 and done < 0.7:
        stagger(data, table)
    cooling.rounds, cooling.moves_left = cooling.rounds + 1, ROUND
    _adjust_prices(data, table, cooling, done)
    loads = table.counts.live_loads / max(table.counts.runs, 1)
    unfit = data.rules.even or loads > MOST_SCREENED_LOADS
    cooling.margin = math.inf if unfit else SCREEN_MARGIN * loads


@kernel_part
def _fleet_pull(table: Timetable, cooling: Records) -> float:
    """A reward for drafts that bring the fleet nearer its aim; infinite for those that stray."""
    before = after = table.counts.used
    for row in range(table.counts.slots, table.counts.slots + table.counts.drafts):
        after += (table.buses[row].count > 0) - (table.buses[table.buses[row].slot].count > 0)
    nearer = abs(before - cooling.buses) - abs(after - cooling.buses) if cooling.buses else 0
    return math.inf if nearer < 0 or after == 0 else -FLEET_PULL * nearer


@kernel_part
def _energy(cooling: Records, score: Records) -> float:
    """Leaving somebody behind must be no way to keep them from waiting too long."""
    energy = cooling.cost_weight * score.cost + cooling.delay_weight * score.delay_sum
    return energy + score.penalty + cooling.late_price * (score.late + score.unserved)


@kernel_part
def _adjust_prices(data: SearchData, table: Timetable, cooling: Records, done: float) -> None:
    rise = min(max(PRICE_PACE * (done - cooling.done), LEAST_RISE), cooling.most_rise)
    cooling.done = done
    # Towards the end prices stop falling, so that the plan comes to carry everybody.
    fall = rise * min(SHORT_FLOWS / len(table.queues), 1) * min(1.0, 3 * (1 - done))
    for queue in table.queues:
        factor = 1 + rise if queue.served < queue.wanted else 1 - fall
        queue.price = min(max(queue.price * factor, LEAST_PRICE), MOST_PRICE)
    if cooling.late_price:
        factor = 1 + rise / 2 if table.score.late else 1 - fall / 2
        price = cooling.late_price * data.rules.seats * factor
        cooling.late_price = min(max(price, LEAST_PRICE), MOST_PRICE) / data.rules.seats
    table.counts.work += len(table.queues) // 2
    reprice(data, table)


@kernel_part
def _weigh_moves(annealer: Annealer) -> None:
    """Share out the wheel by recent gain per unit of work."""
    moves, wheel, total = annealer.moves, annealer.wheel, 0.0
    for move in moves:
        move.gain, move.work = 0.95 * move.gain + 0.005, 0.95 * move.work + 20
        total += move.gain / move.work
    filled, share = 0, 0.0
    for number in range(len(moves)):
        share += EVEN_SHARE / len(moves)
        share += (1 - EVEN_SHARE) * moves[number].gain / moves[number].work / total
        while filled < min(round(share * len(wheel)), len(wheel)):
            wheel[filled] = number
            filled += 1
