"""Turns duties into a plan. A bus's duty is a cycle, and how often it repeats that.

Decoding cuts a bus short at the time limit, adds service for whoever is left behind, and drops
what serves nobody.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.evolution.cycles import Cycles
from solver.kernels.compiling import Floats, Ints, Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.local_search.archive import Archive, Candidate
from solver.local_search.local_archive import LocalArchive, drain, is_full, offer, start_from
from solver.local_search.pruning import prune_on
from solver.local_search.repair import POLICY, repair_on
from solver.local_search.search import LocalSearch
from solver.timetable.rebuilding import offer_route, rebuild
from solver.timetable.search_data import SearchData, end_of, origin_of, run_minutes
from solver.timetable.timetable import Timetable

STARTING, REPAIRING, PRUNING = range(3)
CURSOR = record("i8 genome stage")


class Batch(NamedTuple):
    """A population on its way through the decoder."""

    cycles: Ints  # rows of: first run, second run, runs per repeat
    routes: Ints
    duties: Ints  # [genome, slot] → cycle, repeats
    scores: Floats  # [genome] → cost, sum of delays, shortfall
    cursor: Records
    policy: Records


def decode(
    local: LocalSearch, cycles: Cycles, duties: Ints, known: Archive
) -> tuple[Floats, list[Candidate]]:
    """The scores of the genomes that there was time for, and the plans that add to `known`.

    The duties of each become those of its plan, as far as that can be said in cycles.
    """
    cursor, policy = np.zeros(1, CURSOR)[0], np.array([(0, 0, math.inf)], POLICY)[0]
    batch = Batch(cycles.runs, cycles.routes, duties, np.zeros((len(duties), 3)), cursor, policy)
    start_from(local.local_archive, known)
    found: list[Candidate] = []
    while True:
        _decode(local.data, local.table, batch, local.local_archive, local.pause())
        found += drain(local.local_archive)
        if cursor["genome"] == len(duties):
            return batch.scores, found
        if local.halted():
            return batch.scores[: cursor["genome"]], [*found, local.candidate()]


@kernel
def _decode(
    data: SearchData, table: Timetable, batch: Batch, found: LocalArchive, pause: int
) -> None:
    """Go on until all are scored, the work reaches `pause`, or the local archive is full."""
    data, table, found = by_reference(data), by_reference(table), by_reference(found)
    batch = by_reference(batch)
    cursor, score = batch.cursor, table.exact
    while cursor.genome < len(batch.duties) and not is_full(found, table):
        resume = cursor.stage != STARTING
        if cursor.stage == STARTING:
            for slot in range(table.counts.slots):
                _express(data, table, batch, slot)
            table.counts.routes = 0
            for route in batch.routes:
                offer_route(table, route)
            rebuild(data, table)
            cursor.stage = REPAIRING
        if cursor.stage == REPAIRING and repair_on(data, table, batch.policy, resume, pause):
            cursor.stage = PRUNING
        done = cursor.stage == PRUNING and prune_on(data, table, pause)
        offer(found, table)
        if not done:
            return
        scores, genome = batch.scores, cursor.genome
        scores[genome, 0], scores[genome, 1] = score.cost, score.delay_sum
        scores[genome, 2] = _shortfall(data, table)
        for slot in range(table.counts.slots):
            _read_back(table, batch, slot)
        cursor.genome, cursor.stage = genome + 1, STARTING


@kernel_part
def _shortfall(data: SearchData, table: Timetable) -> float:
    """One number that ranks plans as the archive does. Those that a re-plan forbids come last."""
    everybody = len(data.street.crowd.minutes) + 1
    if not table.counts.lawful:
        return everybody + table.score.changed
    return table.exact.unserved + table.exact.late / everybody


@kernel_part
def _express(data: SearchData, table: Timetable, batch: Batch, slot: int) -> None:
    """Give a bus as many of its repeats as the time limit allows."""
    genome, cycles = batch.cursor.genome, batch.cycles
    cycle, repeats = batch.duties[genome, slot, 0], batch.duties[genome, slot, 1]
    first, second, step = cycles[cycle, 0], cycles[cycle, 1], cycles[cycle, 2]
    bus = table.buses[slot]
    bus.leave, bus.count = data.depots[bus.depot].ready, 0
    now = bus.leave + data.approach[bus.depot, origin_of(data, first)]
    for k in range(min(repeats * step, table.runs.shape[1])):
        now += run_minutes(data, first)
        if now > data.rules.limit:
            break
        table.runs[slot, k].code, bus.count = first, k + 1 - (k + 1) % step
        table.runs[slot, k].hold = 0.0
        now += data.empty[end_of(data, first), origin_of(data, second)]
        first, second = second, first


@kernel_part
def _read_back(table: Timetable, batch: Batch, slot: int) -> None:
    """A bus whose runs are no cycle keeps the duty that they came from."""
    duty, cycles = batch.duties[batch.cursor.genome, slot], batch.cycles
    repeats = _repeats_of(table, slot, cycles[duty[0]])
    if repeats or table.buses[slot].count == 0:
        duty[1] = repeats
        return
    first = table.runs[slot, 0].code
    for cycle in range(len(cycles)):
        repeats = _repeats_of(table, slot, cycles[cycle]) if cycles[cycle, 0] == first else 0
        if repeats:
            duty[0], duty[1] = cycle, repeats
            return


@kernel_part
def _repeats_of(table: Timetable, slot: int, cycle: Ints) -> int:
    """0 unless the bus does nothing else."""
    count = table.buses[slot].count
    for k in range(count):
        if table.runs[slot, k].code != cycle[k & 1]:
            return 0
    return 0 if count % cycle[2] else count // cycle[2]
