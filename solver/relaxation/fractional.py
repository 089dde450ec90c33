"""An optimum of the relaxation, with what every search near it starts from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.kernels.compiling import Ints, Records
from solver.local_search.archive import CHEAPEST, QUICKEST, Candidate
from solver.local_search.pool import SearchPool
from solver.relaxation.bound import Optimum
from solver.relaxation.column_search import SWEEP
from solver.relaxation.columns import Columns
from solver.relaxation.selection import COVER, TERMS, Selection, empty_selection

PROMISING_COLUMNS = 24
WORK_PER_BUS, MOST_WORK = 10_000, 2_000_000  # of one search
SOFT = 0.16
SCREEN, MARGIN = 0.45, 0.6  # at even weights; the linear part errs in delay alone


@dataclass
class Fractional:
    optimum: Optimum
    buses: int
    sweep: Records
    promising: Ints
    empty: Selection
    visits: int = 0

    @classmethod
    def of(cls, pool: SearchPool, columns: Columns, optimum: Optimum) -> Self:
        """Units are chosen so that an average run is worth 1."""
        problem, seats = pool.problem, pool.data.rules["seats"]
        passengers, buses = problem.flows.passengers, max(round(optimum.buses.sum()), 1)
        runs, share = np.ceil(passengers / seats).sum(), delay_share(optimum)

        terms = np.zeros(1, TERMS)[0]
        terms["cost_weight"] = (1 - share) * runs / max(optimum.cost, 1e-3)
        terms["delay_weight"] = share * runs / max(optimum.delay * problem.passengers, 1e-3)
        terms["seats"], terms["per_seat"] = seats, 1 / seats

        covers = np.zeros(len(passengers), COVER)
        last_minute = optimum.busload_price * problem.passengers / seats
        covers["last_minute"], covers["surplus"] = last_minute, -passengers
        covers["price"] = optimum.run_price * problem.passengers * terms["delay_weight"]
        terms["delay_sum"] = last_minute @ passengers
        lateness = columns.delivery_minute - last_minute[columns.delivery_flow]
        delays = np.bincount(columns.delivery_column, lateness, len(columns))
        delays = delays * columns.table["seats"]
        empty = empty_selection(terms, columns, delays, covers, problem.fleet.buses)

        odds = max(share / (1 - share), 0.6)
        work = min(WORK_PER_BUS * buses * min(runs / 40, 1), MOST_WORK)
        sweep = np.array([(SOFT, SCREEN * odds, MARGIN * odds, work)], SWEEP)[0]
        return cls(optimum, buses, sweep, _promising(columns, optimum, len(passengers)), empty)

    def energy(self, plan: Candidate) -> float:
        terms = self.empty.terms
        return terms["cost_weight"] * plan.cost + terms["delay_weight"] * plan.delay_sum

    def sample(self, random: np.random.Generator) -> Ints:
        """A column for each bus, by systematic sampling."""
        shares = np.cumsum(np.maximum(self.optimum.buses, 0))
        marks = (np.arange(self.buses) + random.uniform(0.01, 0.99)) * shares[-1] / self.buses
        return np.searchsorted(shares, marks)

    def fitted(self, wanted: Ints) -> Ints:
        """The first of these that the fleet and the depots allow, then the best columns left."""
        depot, spare = self.empty.columns["depot"], self.empty.spare.tolist()
        chosen: list[int] = []
        for column, home in zip(wanted.tolist(), depot[wanted].tolist(), strict=True):
            if spare[home] and len(chosen) < self.buses:
                spare[home] -= 1
                chosen.append(column)
        for _ in range(self.buses - len(chosen)):
            costs = np.where(np.take(spare, depot) > 0, self.optimum.reduced_cost, np.inf)
            column = int(costs.argmin())
            if spare[depot[column]]:
                spare[depot[column]] -= 1
                chosen.append(column)
        return np.array(chosen, np.int64)


def delay_share(optimum: Optimum) -> float:
    """The weight of a relative change in delay under which this is the optimum."""
    share = optimum.delay / (optimum.delay - optimum.slope * optimum.cost + 1e-9)
    return min(max(share, CHEAPEST), QUICKEST)


def _promising(columns: Columns, optimum: Optimum, flows: int) -> Ints:
    best = np.argsort(optimum.reduced_cost, kind="stable")
    first, second = columns.table["first_flow"][best], columns.table["second_flow"][best]
    serving = (best[(first == f) | (second == f)][:PROMISING_COLUMNS] for f in range(flows))
    return np.array([np.repeat(row, PROMISING_COLUMNS)[:: len(row)] for row in serving])
