"""One thread's means to build and improve plans."""

import math
import time
from collections.abc import Callable

import numpy as np

from solver.kernels.compiling import Ints
from solver.local_search.annealing import (
    ANY_FLEET,
    AnnealingParams,
    anneal,
    new_annealer,
    start_cooling,
)
from solver.local_search.archive import Archive, Candidate
from solver.local_search.local_archive import drain, new_local_archive, start_from
from solver.local_search.pruning import prune
from solver.local_search.repair import POLICY, repair
from solver.timetable.rebuilding import is_crowded, read_solution
from solver.timetable.search_data import SearchData
from solver.timetable.solution import solution_of
from solver.timetable.timetable import new_timetable

SLICE = 1_000_000  # units of work between two looks at the clock: some hundredths of a second
NO_BUSES = NO_ROUTES = np.zeros(0, np.int64)


class LocalSearch:
    def __init__(self, data: SearchData, halted: Callable[[], bool], least_runs: int = 0) -> None:
        self.data, self.halted = data, halted
        self.hurried = False
        self.cramped = False  # whether a plan that leaves people behind had next to no room to grow
        self.calm_until = 0.0  # by `time.monotonic`: until then, a stall is no reason to hurry
        self.table = new_timetable(data, least_runs)
        self.annealer = new_annealer(data, self.table)
        self.local_archive = new_local_archive(self.table)

    def load(self, solution: Ints, routes: Ints = NO_ROUTES) -> None:
        """Under `routes`, buses may also take these, where the solution leaves room for them."""
        self.table.queues["wanted"] = self.data.flows["passengers"]
        read_solution(self.data, self.table, solution, routes)

    def candidate(self) -> Candidate:
        """The plan under search. One that a re-plan must not give counts as carrying nobody."""
        table = self.table
        if table.counts["stale"]:
            routes = table.routes[: table.counts["routes"]].copy()
            read_solution(self.data, table, solution_of(table), routes)
        cost, delay_sum, unserved, late = table.exact[["cost", "delay_sum", "unserved", "late"]]
        self.cramped = self.cramped or (bool(unserved) and self._is_full())
        unserved = unserved if table.counts["lawful"] else self.data.street.crowd.first[-1] + 1
        buses, solution = int(table.counts["used"]), solution_of(table)
        return Candidate(int(unserved), float(cost), float(delay_sum), buses, solution, int(late))

    def score(self, solution: Ints) -> Candidate:
        self.load(solution)
        return self.candidate()

    def _is_full(self) -> bool:
        table, counts = self.table, self.table.counts
        longest = table.buses["count"][: counts["slots"]].max(initial=0)
        live = counts["live_departures"], counts["live_loads"]
        return is_crowded(table, *live) or bool(longest == table.runs.shape[1])

    def repair(self, fleet: int = 0, patience: float = math.inf, most: int = ANY_FLEET) -> None:
        policy, resume = np.array([(fleet, most, patience)], POLICY)[0], False
        while not repair(self.data, self.table, policy, resume, self.pause()) and not self.halted():
            resume = True

    def prune(self, solution: Ints, overdue: Callable[[], bool]) -> Ints:
        if overdue():
            return solution
        self.load(solution)
        while not prune(self.data, self.table, self.pause()) and not overdue():
            pass
        return self.candidate().solution

    def improve(
        self, params: AnnealingParams, known: Archive, seconds: float = math.inf
    ) -> list[Candidate]:
        """Anneal the loaded plan. Returns the plans that add to `known`.

        If the work would take more than `seconds`, it cools faster, and sets `hurried`.
        """
        table, cooling, began = self.table, self.annealer.cooling, time.monotonic()
        # Annealing finds room for the last few people more easily than it empties a bus.
        self.repair(most=ANY_FLEET if known.unserved else params.buses)
        found = [self.candidate()]
        if table.counts["used"] == 0:
            return found
        if known.unserved and not params.carry_more:
            table.queues["wanted"] = table.queues["served"]
        start_cooling(self.data, table, self.annealer, params)
        start_from(self.local_archive, known)
        while table.counts["work"] < cooling["end_work"] and not self.halted():
            anneal(self.data, table, self.annealer, self.local_archive, self.pause())
            found += drain(self.local_archive)
            used, done = time.monotonic() - began, table.counts["work"] - cooling["start_work"]
            behind = seconds / 10 < used and done * seconds < params.work * used
            if behind and done < params.work and began + used > self.calm_until:
                cooling["end_work"] = cooling["start_work"] + done * seconds / used
                self.hurried = True
        return found

    def pause(self) -> int:
        """The work at which a kernel must next come back, for a look at the clock."""
        return int(self.table.counts["work"]) + SLICE
