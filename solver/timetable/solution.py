"""A plan at rest: one integer array.

For each bus in turn it holds the depot, the leave time in hundredths of a minute, the number of
words that follow, and the runs. A hold stands before its run, as minus its hundredths.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Ints, kernel, kernel_part, shared
from solver.kernels.pointers import by_reference
from solver.timetable.timetable import Timetable

HEAD = 3


class Duty(NamedTuple):
    """One bus of a solution."""

    depot: int
    leave_hundredths: int
    runs: tuple[int, ...]  # with their holds


def pack(duties: Iterable[Duty]) -> Ints:
    words = [word for d in duties for word in (d.depot, d.leave_hundredths, len(d.runs), *d.runs)]
    return np.array(words, np.int64)


def unpack(solution: Ints) -> Iterator[Duty]:
    words, at = solution.tolist(), 0
    while at < len(words):
        end = at + HEAD + words[at + 2]
        yield Duty(words[at], words[at + 1], tuple(words[at + HEAD : end]))
        at = end


@shared
def most_words(table: Timetable) -> int:
    """For the plan under search."""
    return HEAD * table.counts["used"] + 2 * table.counts["runs"]


def solution_of(table: Timetable) -> Ints:
    solution = np.empty(most_words(table), np.int64)
    return solution[: _copy_out(table, solution)].copy()


@kernel
def _copy_out(table: Timetable, solution: Ints) -> int:
    return write_solution(by_reference(table), solution, 0)


@kernel_part
def write_solution(table: Timetable, words: Ints, at: int) -> int:
    """Write the plan under search, with any drafts in place. Returns where it ends."""
    counts = table.counts
    for slot in range(counts.slots):
        row = slot
        for draft in range(counts.slots, counts.slots + counts.drafts):
            row = draft if table.buses[draft].slot == slot else row
        bus, head = table.buses[row], at
        if bus.count == 0:
            continue
        at += HEAD
        for k in range(bus.count):
            run = table.runs[row, k]
            if run.hold:
                words[at], at = -round(run.hold * 100), at + 1
            words[at], at = run.code, at + 1
        words[head], words[head + 1] = bus.depot, round(bus.leave * 100)
        words[head + 2] = at - head - HEAD
    return at
