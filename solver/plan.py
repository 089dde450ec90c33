"""A scored plan, and its JSON."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np

from solver.kernels.compiling import Ints
from solver.model.flows import INSTANT
from solver.model.modes import cycle_of, mode_of
from solver.model.problem import Problem
from solver.scenario import Orders
from solver.signs import sign_routes
from solver.simulation.itineraries import Itineraries, itineraries_of, orders_of
from solver.simulation.simulator import Outcome, simulate
from solver.simulation.stops import describe_stops
from solver.simulation.street import Street
from solver.simulation.underway import buses_changed

Row = dict[str, Any]

FIGURES = (
    "cost",
    "delay_minutes",
    "buses_used",
    "finish_minute",
    "served",
    "unserved",
    "route_count",
    "longest_wait_minutes",
    "waited_too_long",
    "berth_wait_minutes",
    "buses_changed",
)


@dataclass(frozen=True, eq=False)
class Plan:
    """Orders for every bus, with the figures that they give, rounded to two decimals."""

    cost: float
    delay_minutes: float
    buses_used: int
    finish_minute: float
    served: int
    unserved: int
    problem: Problem = field(repr=False)
    itineraries: Itineraries = field(repr=False)
    outcome: Outcome = field(repr=False)
    longest_wait_minutes: float = 0
    waited_too_long: int = 0
    berth_wait_minutes: float = 0
    given_ids: tuple[str | None, ...] = field(default=(), repr=False)

    @classmethod
    def score(
        cls, problem: Problem, itineraries: Itineraries, street: Street | None = None
    ) -> Self:
        """Pass the problem's `street` to score many plans without building it for each."""
        outcome = simulate(problem, itineraries, street)
        totals, served = outcome.totals, int(outcome.totals["served"])
        return cls(
            cost=round(outcome.cost, 2),
            delay_minutes=_mean(float(outcome.carried.delay_sum.sum()), served) or 0.0,
            buses_used=len(itineraries.depot),
            finish_minute=round(float(totals["finish"]), 2),
            served=served,
            unserved=int(totals["unserved"]),
            problem=problem,
            itineraries=itineraries,
            outcome=outcome,
            longest_wait_minutes=round(float(totals["longest_wait"]), 2),
            waited_too_long=int(totals["waited_too_long"]),
            berth_wait_minutes=round(float(totals["berth_wait"]), 2),
        )

    @classmethod
    def of(
        cls,
        problem: Problem,
        orders: Orders,
        street: Street | None = None,
        *,
        keep_ids: bool = False,
    ) -> Self:
        """In a re-plan, or with `keep_ids`, buses keep the ids that the orders give them."""
        plan = cls.score(problem, itineraries_of(problem, orders), street)
        if problem.scenario.underway is None and not keep_ids:
            return plan
        return replace(plan, given_ids=tuple(bus.id for bus in orders))

    @cached_property
    def orders(self) -> Orders:
        """Every bus has its id."""
        orders = orders_of(self.problem, self.itineraries)
        if self.given_ids:
            pairs = zip(orders, self.given_ids, strict=True)
            orders = tuple(replace(bus, id=name) for bus, name in pairs)
        return with_ids(orders, self.problem.standing)

    @cached_property
    def route_count(self) -> int:
        stations, runs = self.itineraries.station.tolist(), self.itineraries.first_stop.tolist()
        return len({frozenset(stations[a:b]) for a, b in pairwise(runs) if a < b})

    @cached_property
    def buses_changed(self) -> int:
        return buses_changed(self.problem, self.orders) if self.problem.standing else 0

    @property
    def left_behind(self) -> Ints:
        """Per flow."""
        return (
            self.problem.flows.passengers - self.outcome.carried.served - self.outcome.flows["gone"]
        )

    @property
    def summary(self) -> Row:
        return {name: getattr(self, name) for name in FIGURES}

    def to_dict(self) -> Row:
        buses, underway = self._buses(), self.problem.scenario.underway
        sections = [section.stations for section in self.problem.sections]
        return self.summary | {
            "routes": sign_routes(buses, sections, underway.route_ids if underway else None),
            "stops": describe_stops(self.problem, self.outcome),
            "buses": buses,
            "flows": self._flows(),
            "allocation": self._allocation(buses),
        }

    def past(self, minute: float) -> dict[str | None, list[Row]]:
        """By bus: the stops that it has left before a minute, with their times and loads."""
        stops, left = self._calls(), (self.outcome.times.depart < minute - 2 * INSTANT).tolist()
        spans = pairwise(self.itineraries.first_stop[self.itineraries.first_run].tolist())
        return {
            bus.id: stops[first : first + count]
            for bus, (first, end) in zip(self.orders, spans, strict=True)
            if (count := sum(left[first:end]))
        }

    def keeps_past_of(self, other: "Plan") -> bool:
        """Whether two plans of a re-plan agree on every stop that was left before now."""
        underway = self.problem.scenario.underway
        return underway is None or self.past(underway.now_minute) == other.past(underway.now_minute)

    def _calls(self) -> list[Row]:
        ids = [self.problem.stations[station] for station in self.itineraries.station.tolist()]
        times = self.outcome.times
        arrive, depart = np.round(times.arrive, 2).tolist(), np.round(times.depart, 2).tolist()
        stops = [
            {"station": station, "arrive_minute": a, "depart_minute": d, "board": {}}
            for station, a, d in zip(ids, arrive, depart, strict=True)
        ]
        for stop, there, people in zip(*self.outcome.boardings.T.tolist(), strict=True):
            stops[stop]["board"][ids[there]] = people
        return stops

    def _buses(self) -> list[Row]:
        problem, itineraries, stops = self.problem, self.itineraries, self._calls()
        spans = pairwise(itineraries.first_stop.tolist())
        runs = [
            ({"hold_until_minute": hold} if hold else {}) | {"stops": stops[first:end]}
            for (first, end), hold in zip(spans, itineraries.hold.tolist(), strict=True)
        ]
        modes = {
            duty: mode_of(duty, problem.sections, problem.options.strategy)
            for duty in {bus.runs for bus in self.orders}
        }
        buses = []
        for bus, span in zip(self.orders, pairwise(itineraries.first_run.tolist()), strict=True):
            row: Row = {"id": bus.id, "depot": bus.depot, "mode": modes[bus.runs]}
            if problem.scenario.underway:
                was = problem.standing.get(bus.id)
                row["changed"] = not was or (not was.out_of_service and was.orders.runs != bus.runs)
            buses.append(row | {"leave_minute": bus.leave_minute, "runs": runs[slice(*span)]})
        return buses

    def _allocation(self, buses: list[Row]) -> list[Row]:
        """The buses, grouped by their depot and runs."""
        groups: dict[object, Row] = {}
        for bus, row in zip(self.orders, buses, strict=True):
            if (bus.depot, bus.runs) not in groups:
                cycle, repeats = cycle_of(bus.runs)
                groups[bus.depot, bus.runs] = {
                    "depot": bus.depot,
                    "mode": row["mode"],
                    "runs": [list(run) for run in cycle],
                    "repeats": repeats,
                    "buses": 0,
                }
            groups[bus.depot, bus.runs]["buses"] += 1
        return list(groups.values())

    def _flows(self) -> list[Row]:
        flows, stations = self.problem.flows, self.problem.stations
        columns = (flows.origin, flows.destination, flows.passengers, self.left_behind)
        return [
            {
                "from": stations[origin],
                "to": stations[destination],
                "passengers": passengers,
                "served": served,
                "delay_minutes": _mean(delay_sum, served),
                "cleared_minute": round(last, 2) if served and not left else None,
                "windows": windows,
            }
            for origin, destination, passengers, left, served, delay_sum, last, windows in zip(
                *(column.tolist() for column in (*columns, *self.outcome.carried)),
                flows.windows,
                strict=True,
            )
        ]


def with_ids(orders: Orders, in_use: Iterable[str | None] = ()) -> Orders:
    """A bus without an id gets its depot's, and a number above all that the depot has used."""
    last = Counter[str]()
    for name in filter(None, (*in_use, *(bus.id for bus in orders))):
        depot, _, number = name.rpartition("-")
        if number.isdecimal() and len(number) < 10:
            last[depot] = max(last[depot], int(number))
    named = []
    for bus in orders:
        last[bus.depot] += not bus.id
        named.append(bus if bus.id else replace(bus, id=f"{bus.depot}-{last[bus.depot]}"))
    return tuple(named)


def _mean(delay_sum: float, served: int) -> float | None:
    return round(max(delay_sum, 0.0) / served, 2) if served else None
