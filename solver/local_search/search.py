"""One thread's means to build and improve plans."""

import math
from collections.abc import Callable

import numpy as np

from solver.evolution.encoding import CURSOR, Batch, decode
from solver.kernels.compiling import Floats, Ints
from solver.local_search.annealing import Aim, anneal, new_annealer, set_course
from solver.local_search.archive import Archive, Candidate
from solver.local_search.local_archive import hand_over, new_finds, start_from
from solver.local_search.pruning import tidy
from solver.local_search.repair import HABITS, mend
from solver.local_search.search_data import World
from solver.local_search.solution import is_crowded, read_roster, roster_of
from solver.local_search.timetable import new_timetable

SLICE = 3_000_000  # units of work between two looks at the clock: some hundredths of a second
NO_BUSES = np.zeros(0, np.int64)


class Workbench:
    def __init__(self, world: World, halted: Callable[[], bool], least_runs: int = 0) -> None:
        self.world, self.halted = world, halted
        self.table = new_timetable(world, least_runs)
        self._annealer = new_annealer(world)
        self.finds = new_finds(self.table)

    def load(self, roster: Ints) -> None:
        self.table.queues["wanted"] = self.world.flows["passengers"]
        read_roster(self.world, self.table, roster)

    def candidate(self) -> Candidate:
        cost, delay_sum, _, unserved = self.table.score.item()
        buses = int(self.table.counts["used"])
        return Candidate(unserved, cost, delay_sum, buses, roster_of(self.table))

    def score(self, roster: Ints) -> Candidate:
        self.load(roster)
        return self.candidate()

    def is_too_small_for(self, roster: Ints) -> bool:
        """Whether the plan has next to no room to grow."""
        self.load(roster)
        longest = int(self.table.buses["count"][: self.table.counts["slots"]].max())
        return is_crowded(self.table) or longest == self.table.runs.shape[1]

    def mend(self, fleet: int = 0, patience: float = math.inf) -> None:
        habits, resume = np.array([(fleet, patience)], HABITS)[0], False
        while not mend(self.world, self.table, habits, resume, self._pause()) and not self.halted():
            resume = True

    def tidy(self, roster: Ints, overdue: Callable[[], bool]) -> Ints:
        if overdue():
            return roster
        self.load(roster)
        while not tidy(self.world, self.table, self._pause()) and not overdue():
            pass
        return roster_of(self.table)

    def decode(self, cycles: Ints, genomes: Ints, known: Archive) -> tuple[Floats, list[Candidate]]:
        """The scores of the genomes that there was time for, and the plans that add to `known`."""
        cursor, habits = np.zeros(1, CURSOR)[0], np.array([(0, math.inf)], HABITS)[0]
        batch = Batch(cycles, genomes, np.zeros((len(genomes), 3)), cursor, habits)
        start_from(self.finds, known)
        found: list[Candidate] = []
        while True:
            decode(self.world, self.table, batch, self.finds, self._pause())
            found += hand_over(self.finds)
            if cursor["genome"] == len(genomes) or self.halted():
                return batch.scores[: cursor["genome"]], found

    def improve(self, aim: Aim, known: Archive) -> list[Candidate]:
        """Anneal the loaded plan. Returns the plans that add to `known`."""
        table, course = self.table, self._annealer.course
        self.mend()
        if table.counts["used"] == 0:
            return []
        if known.unserved and not aim.carry_more:
            table.queues["wanted"] = table.queues["served"]
        set_course(self.world, table, self._annealer, aim)
        start_from(self.finds, known)
        found = [self.candidate()]
        while table.counts["work"] < course["end_work"] and not self.halted():
            anneal(self.world, table, self._annealer, self.finds, self._pause())
            found += hand_over(self.finds)
        return found

    def _pause(self) -> int:
        return int(self.table.counts["work"]) + SLICE
