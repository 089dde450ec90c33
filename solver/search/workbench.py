"""One thread's means to build and improve plans."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.compiled import Floats, Ints
from solver.search.annealing import anneal, new_annealer
from solver.search.archive import Archive, Candidate
from solver.search.encoding import CURSOR, Batch, decode
from solver.search.finds import hand_over, new_finds, start_from
from solver.search.mending import HABITS, mend
from solver.search.roster import read_roster, roster_of
from solver.search.tidying import tidy
from solver.search.timetable import new_timetable
from solver.search.world import FLEXIBLE, World

SLICE = 3_000_000  # units of work between two looks at the clock: some hundredths of a second
CHEAPEST, QUICKEST = 0.01, 0.98  # delay shares that aim at the two ends of the front
NO_BUSES = np.zeros(0, np.int64)
P = dict(
    cold=0.002, rise=0.05, short=3, lump=0.5, price=0.4, least=0.01, floor=0.3, plump=1.0, late=1.5
)


@dataclass(frozen=True)
class Aim:
    """What one local search tries for, and how hard."""

    delay_share: float  # the weight of a relative change in delay; cost has the rest
    work: int
    heat: float  # the first temperature, as a share of what an average run is worth
    seed: int
    buses: int = 0  # the fleet to reach and keep; 0 leaves it free
    carry_more: bool = False  # in a shortfall: nothing counts but the number served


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
        self._set_course(aim)
        start_from(self.finds, known)
        found: list[Candidate] = []
        while table.counts["work"] < course["end_work"] and not self.halted():
            anneal(self.world, table, self._annealer, self.finds, self._pause())
            found += hand_over(self.finds)
        return found

    def _pause(self) -> int:
        return int(self.table.counts["work"]) + SLICE

    def _set_course(self, aim: Aim) -> None:
        """Units are chosen so that an average run of the loaded plan is worth 1."""
        table, course, queues = self.table, self._annealer.course, self.table.queues
        worth = table.buses["count"][: table.counts["slots"]].sum() * (
            0.02 if aim.carry_more else 1
        )
        served, delay_sum = max(queues["served"].sum(), 1), max(table.score["delay_sum"], 1e-3)
        course["cost_weight"] = (1 - aim.delay_share) * worth / max(table.score["cost"], 1e-3)
        course["delay_weight"] = aim.delay_share * worth / delay_sum
        course["hot"], course["cold"] = aim.heat, min(P["cold"], aim.heat)
        course["rise"] = 0 if aim.carry_more else P["rise"]
        course["fall"] = course["rise"] * P["short"] / len(queues)
        course["least_price"], course["most_price"] = P["least"], 1000
        course["floor"], course["buses"], course["rounds"], course["moves_left"] = (
            P["floor"],
            aim.buses,
            0,
            0,
        )
        course["start_work"] = table.counts["work"]
        course["end_work"] = table.counts["work"] + aim.work
        queues["price"] = 1 if aim.carry_more else P["price"]
        queues["late"] = course["delay_weight"] * delay_sum / served * P["late"]
        lump = P["lump"] if self.world.rules["strategy"] == FLEXIBLE else P["plump"]
        table.counts["lump"] = 0 if aim.carry_more else lump
        table.chance["state"] = aim.seed
        self._annealer.moves[:] = 0
