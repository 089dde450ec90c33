"""One thread's means to build and improve plans."""

import math
from collections.abc import Callable

import numpy as np

from solver.evolution.encoding import CURSOR, Batch, decode
from solver.kernels.compiling import Floats, Ints
from solver.local_search.annealing import AnnealingParams, anneal, new_annealer, start_cooling
from solver.local_search.archive import Archive, Candidate
from solver.local_search.local_archive import drain, new_local_archive, start_from
from solver.local_search.pruning import prune
from solver.local_search.repair import POLICY, repair
from solver.local_search.search_data import SearchData
from solver.local_search.solution import is_crowded, read_solution, solution_of
from solver.local_search.timetable import new_timetable

SLICE = 3_000_000  # units of work between two looks at the clock: some hundredths of a second
NO_BUSES = np.zeros(0, np.int64)


class LocalSearch:
    def __init__(self, data: SearchData, halted: Callable[[], bool], least_runs: int = 0) -> None:
        self.data, self.halted = data, halted
        self.table = new_timetable(data, least_runs)
        self._annealer = new_annealer(data)
        self.local_archive = new_local_archive(self.table)

    def load(self, solution: Ints) -> None:
        self.table.queues["wanted"] = self.data.flows["passengers"]
        read_solution(self.data, self.table, solution)

    def candidate(self) -> Candidate:
        cost, delay_sum, _, unserved = self.table.score.item()
        buses = int(self.table.counts["used"])
        return Candidate(unserved, cost, delay_sum, buses, solution_of(self.table))

    def score(self, solution: Ints) -> Candidate:
        self.load(solution)
        return self.candidate()

    def is_too_small_for(self, solution: Ints) -> bool:
        """Whether the plan has next to no room to grow."""
        self.load(solution)
        longest = int(self.table.buses["count"][: self.table.counts["slots"]].max())
        return is_crowded(self.table) or longest == self.table.runs.shape[1]

    def repair(self, fleet: int = 0, patience: float = math.inf) -> None:
        policy, resume = np.array([(fleet, patience)], POLICY)[0], False
        while (
            not repair(self.data, self.table, policy, resume, self._pause()) and not self.halted()
        ):
            resume = True

    def prune(self, solution: Ints, overdue: Callable[[], bool]) -> Ints:
        if overdue():
            return solution
        self.load(solution)
        while not prune(self.data, self.table, self._pause()) and not overdue():
            pass
        return solution_of(self.table)

    def decode(self, cycles: Ints, genomes: Ints, known: Archive) -> tuple[Floats, list[Candidate]]:
        """The scores of the genomes that there was time for, and the plans that add to `known`."""
        cursor, policy = np.zeros(1, CURSOR)[0], np.array([(0, math.inf)], POLICY)[0]
        batch = Batch(cycles, genomes, np.zeros((len(genomes), 3)), cursor, policy)
        start_from(self.local_archive, known)
        found: list[Candidate] = []
        while True:
            decode(self.data, self.table, batch, self.local_archive, self._pause())
            found += drain(self.local_archive)
            if cursor["genome"] == len(genomes) or self.halted():
                return batch.scores[: cursor["genome"]], found

    def improve(self, params: AnnealingParams, known: Archive) -> list[Candidate]:
        """Anneal the loaded plan. Returns the plans that add to `known`."""
        table, cooling = self.table, self._annealer.cooling
        self.repair()
        if table.counts["used"] == 0:
            return []
        if known.unserved and not params.carry_more:
            table.queues["wanted"] = table.queues["served"]
        start_cooling(self.data, table, self._annealer, params)
        start_from(self.local_archive, known)
        found = [self.candidate()]
        while table.counts["work"] < cooling["end_work"] and not self.halted():
            anneal(self.data, table, self._annealer, self.local_archive, self._pause())
            found += drain(self.local_archive)
        return found

    def _pause(self) -> int:
        return int(self.table.counts["work"]) + SLICE
