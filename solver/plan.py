"""A scored plan, and its JSON."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Self

import numpy as np

from solver.model.modes import cycle_of, mode_of
from solver.model.problem import Problem
from solver.signs import sign_routes
from solver.simulation.itineraries import Itineraries
from solver.simulation.simulator import Outcome, simulate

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
    route_count: int = 0
    longest_wait_minutes: float = 0
    waited_too_long: int = 0
    berth_wait_minutes: float = 0
    buses_changed: int = 0

    @classmethod
    def score(cls, problem: Problem, itineraries: Itineraries) -> Self:
        outcome = simulate(problem, itineraries)
        served = int(outcome.carried.served.sum())
        stations = itineraries.station.tolist()
        runs = pairwise(itineraries.first_stop.tolist())
        return cls(
            cost=round(outcome.cost, 2),
            delay_minutes=_mean(float(outcome.carried.delay_sum.sum()), served) or 0.0,
            buses_used=len(itineraries.depot),
            finish_minute=round(float(outcome.times.finish.max(initial=0)), 2),
            served=served,
            unserved=problem.passengers - served,
            problem=problem,
            itineraries=itineraries,
            outcome=outcome,
            route_count=len({frozenset(stations[a:b]) for a, b in runs}),
        )

    @property
    def summary(self) -> Row:
        return {name: getattr(self, name) for name in FIGURES}

    def to_dict(self) -> Row:
        buses, allocation = self._buses()
        return self.summary | {
            "routes": sign_routes(buses, [section.stations for section in self.problem.sections]),
            "stops": [],
            "buses": buses,
            "flows": self._flows(),
            "allocation": allocation,
        }

    def _stops(self) -> list[Row]:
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

    def _buses(self) -> tuple[list[Row], list[Row]]:
        """The buses, and the same grouped by their orders."""
        problem, itineraries, stops = self.problem, self.itineraries, self._stops()
        all_runs = [stops[a:b] for a, b in pairwise(itineraries.first_stop.tolist())]
        buses: list[Row] = []
        groups: dict[object, Row] = {}
        sent = Counter[str]()
        for bus, (first, end) in enumerate(pairwise(itineraries.first_run.tolist())):
            depot = problem.scenario.depots[itineraries.depot[bus]].id
            runs = tuple(tuple(stop["station"] for stop in run) for run in all_runs[first:end])
            if (depot, runs) not in groups:
                cycle, repeats = cycle_of(runs)
                groups[depot, runs] = {
                    "depot": depot,
                    "mode": mode_of(runs, problem.sections, problem.options.strategy),
                    "runs": [list(run) for run in cycle],
                    "repeats": repeats,
                    "buses": 0,
                }
            groups[depot, runs]["buses"] += 1
            sent[depot] += 1
            buses.append(
                {
                    "id": f"{depot}-{sent[depot]}",
                    "depot": depot,
                    "mode": groups[depot, runs]["mode"],
                    "leave_minute": float(itineraries.leave_minute[bus]),
                    "runs": [{"stops": run} for run in all_runs[first:end]],
                }
            )
        return buses, list(groups.values())

    def _flows(self) -> list[Row]:
        flows, stations = self.problem.flows, self.problem.stations
        columns = (flows.origin, flows.destination, flows.passengers, *self.outcome.carried)
        return [
            {
                "from": stations[origin],
                "to": stations[destination],
                "passengers": passengers,
                "served": served,
                "delay_minutes": _mean(delay_sum, served),
                "cleared_minute": round(last, 2) if served == passengers else None,
                "windows": windows,
            }
            for origin, destination, passengers, served, delay_sum, last, windows in zip(
                *(column.tolist() for column in columns), flows.windows, strict=True
            )
        ]


def _mean(delay_sum: float, served: int) -> float | None:
    return round(max(delay_sum, 0.0) / served, 2) if served else None
