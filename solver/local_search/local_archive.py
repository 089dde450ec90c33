"""The plans that one local search finds and that nothing known so far dominates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, Records, kernel_part, record, shared
from solver.kernels.memory import private, room
from solver.local_search.archive import Archive, Candidate
from solver.timetable.solution import HEAD, write_solution
from solver.timetable.timetable import Timetable

TOLERANCE = 1 - 1e-6  # a find must be better by more than rounding noise
MOST_STEPS = 4096
STEP = record("f8 cost delay_sum", "i8 start end buses")  # `end` is 0 once handed over
TALLY = record("i8 size words unserved late")


class LocalArchive(NamedTuple):
    steps: Records  # the known front, cheapest first
    tally: Records
    words: Ints  # the solutions of new steps


def new_local_archive(table: Timetable) -> LocalArchive:
    words = room(np.int64, 2 * largest_solution(table) + (1 << 17))
    return LocalArchive(private(STEP, MOST_STEPS), private(TALLY), words)


def start_from(found: LocalArchive, archive: Archive) -> None:
    size = len(archive.points)
    found.steps["cost"][:size], found.steps["delay_sum"][:size] = archive.points.T
    found.steps["end"][:size] = 0
    found.tally["size"], found.tally["words"] = size, 0
    found.tally["unserved"], found.tally["late"] = archive.shortfall


def drain(found: LocalArchive) -> Iterator[Candidate]:
    steps, tally = found.steps[: found.tally["size"]], found.tally
    for cost, delay_sum, start, end, buses in steps[steps["end"] > 0].tolist():
        solution = found.words[start:end].copy()
        yield Candidate(
            int(tally["unserved"]), cost, delay_sum, buses, solution, int(tally["late"])
        )
    steps["end"], tally["words"] = 0, 0


@shared
def largest_solution(table: Timetable) -> int:
    return 2 * table.runs.size + HEAD * len(table.buses)


@kernel_part
def is_full(found: LocalArchive, table: Timetable) -> bool:
    return found.tally.words + largest_solution(table) > len(found.words)


@kernel_part
def offer(found: LocalArchive, table: Timetable) -> None:
    """Keep the plan under search, if its score is exact and adds to the front."""
    score, counts, start = table.exact, table.counts, found.tally.words
    if counts.stale or not counts.lawful:
        return
    shortfall = score.unserved, score.late
    place = add_step(found, shortfall, score.cost, score.delay_sum, counts.used, 0)
    if place:
        found.tally.words = write_solution(table, found.words, start)
        found.steps[place - 1].end = found.tally.words


@kernel_part
def add_step(
    found: LocalArchive,
    shortfall: tuple[int, int],
    cost: float,
    delay_sum: float,
    buses: int,
    words: int,
) -> int:
    """If a plan adds to the front, set some words aside for the caller to write it in.

    Returns its place on the front, from 1; else 0.
    """
    steps, tally = found.steps, found.tally
    if shortfall > (tally.unserved, tally.late):
        return 0
    if shortfall < (tally.unserved, tally.late):
        tally.unserved, tally.late, tally.size = shortfall[0], shortfall[1], 0
    low, high = 0, tally.size
    while low < high:
        middle = (low + high) >> 1
        if steps[middle].cost * TOLERANCE <= cost:
            low = middle + 1
        else:
            high = middle
    if low and steps[low - 1].delay_sum * TOLERANCE <= delay_sum:
        return 0
    while low and steps[low - 1].cost >= cost:
        low -= 1
    while high < tally.size and steps[high].delay_sum >= delay_sum:
        high += 1
    grow = 1 - (high - low)
    if tally.size + grow > len(steps):
        return 0
    for i in range(tally.size - high if grow else 0):
        at = tally.size - 1 - i if grow > 0 else high + i
        steps[at + grow] = steps[at]
    tally.size += grow
    step = steps[low]
    step.cost, step.delay_sum, step.buses = cost, delay_sum, buses
    step.start, step.end = tally.words, tally.words + words
    tally.words += words
    return low + 1
