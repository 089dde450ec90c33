"""Turns duties into a plan. A bus's duty is a cycle, and how often it repeats that.

Decoding cuts a bus short at the time limit, adds service for whoever is left behind, and drops
what serves nobody.
"""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel, kernel_part, record
from solver.kernels.pointers import by_reference
from solver.local_search.archive import Archive, Candidate
from solver.local_search.local_archive import LocalArchive, drain, is_full, offer, start_from
from solver.local_search.pruning import prune_on
from solver.local_search.rebuilding import rebuild
from solver.local_search.repair import POLICY, repair_on
from solver.local_search.runs import make_run
from solver.local_search.search import LocalSearch
from solver.local_search.search_data import SearchData, end_of, origin_of, run_minutes
from solver.local_search.timetable import Timetable
from solver.model.problem import Problem
from solver.scenario import Strategy

MOST_RELAYS = 5000
STARTING, REPAIRING, PRUNING = range(3)
CURSOR = record("i8 genome stage")


class Batch(NamedTuple):
    """A population on its way through the decoder."""

    cycles: Ints  # rows of: first run, second run, runs per repeat
    genomes: Ints  # [genome, slot] → cycle, repeats
    scores: Floats  # [genome] → cost, sum of delays, unserved
    cursor: Records
    policy: Records


def find_cycles(
    problem: Problem, data: SearchData, strategy: Strategy, most: int
) -> tuple[Ints, Floats]:
    """The cycles, and about how many people each could carry. Of too many, relays go first."""
    flows, runs = problem.flows, data.flows["run"]
    found = []
    if strategy != "all_stop":
        found += [
            ((run, run, 1), people) for run, people in zip(runs, flows.passengers, strict=True)
        ]
    if strategy in ("combined", "flexible"):
        relays = (
            ((runs[a], runs[b], 2), 2 * min(flows.passengers[a], flows.passengers[b]))
            for a in np.argsort(-flows.passengers, kind="stable")
            for b in range(*data.first_flow_from[flows.destination[a] + np.arange(2)])
        )
        found += islice(relays, MOST_RELAYS)
    if strategy in ("all_stop", "flexible"):
        full = [
            make_run(lane, (1 << size) - 1) for lane, size in enumerate(data.lane_size.tolist())
        ]
        for lane, run in enumerate(full):
            carried = data.links["flow"][[lane, lane ^ 1]]
            found.append(
                ((run, full[lane ^ 1], 1), flows.passengers[carried[carried >= 0]].sum() + 1)
            )
    found = sorted(sorted(found, key=lambda pair: (pair[0][2], -pair[1]))[:most])
    return np.array([cycle for cycle, _ in found]), np.array([people for _, people in found], float)


def decode(
    local: LocalSearch, cycles: Ints, genomes: Ints, known: Archive
) -> tuple[Floats, list[Candidate]]:
    """The scores of the genomes that there was time for, and the plans that add to `known`.

    The duties of each become those of its plan, as far as that can be said in cycles.
    """
    cursor, policy = np.zeros(1, CURSOR)[0], np.array([(0, math.inf)], POLICY)[0]
    batch = Batch(cycles, genomes, np.zeros((len(genomes), 3)), cursor, policy)
    start_from(local.local_archive, known)
    found: list[Candidate] = []
    while True:
        _decode(local.data, local.table, batch, local.local_archive, local.pause())
        found += drain(local.local_archive)
        if cursor["genome"] == len(genomes) or local.halted():
            return batch.scores[: cursor["genome"]], found


@kernel
def _decode(
    data: SearchData, table: Timetable, batch: Batch, found: LocalArchive, pause: int
) -> None:
    """Go on until all are scored, the work reaches `pause`, or the local archive is full."""
    data, table, found = by_reference(data), by_reference(table), by_reference(found)
    batch = by_reference(batch)
    cursor, score = batch.cursor, table.exact
    while cursor.genome < len(batch.genomes) and not is_full(found, table):
        resume = cursor.stage != STARTING
        if cursor.stage == STARTING:
            for slot in range(table.counts.slots):
                _express(data, table, batch, slot)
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
        scores[genome, 2] = score.unserved
        for slot in range(table.counts.slots):
            _read_back(table, batch, slot)
        cursor.genome, cursor.stage = genome + 1, STARTING


@kernel_part
def _express(data: SearchData, table: Timetable, batch: Batch, slot: int) -> None:
    """Give a bus as many of its repeats as the time limit allows."""
    genome, cycles = batch.cursor.genome, batch.cycles
    cycle, repeats = batch.genomes[genome, slot, 0], batch.genomes[genome, slot, 1]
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
    duty, cycles = batch.genomes[batch.cursor.genome, slot], batch.cycles
    count = table.buses[slot].count
    if count == 0:
        duty[1] = 0
        return
    low, high = 0, len(cycles)
    while low < high:
        middle = (low + high) >> 1
        if cycles[middle, 0] < table.runs[slot, 0].code:
            low = middle + 1
        else:
            high = middle
    for cycle in range(low, len(cycles)):
        same = 0
        while same < count and table.runs[slot, same].code == cycles[cycle, same & 1]:
            same += 1
        if same == count and count % cycles[cycle, 2] == 0:
            duty[0], duty[1] = cycle, count // cycles[cycle, 2]
            return
        if same == 0:
            return
