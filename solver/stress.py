"""Plays one plan's orders out on many drawn days."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.evaluate import problem_to_play
from solver.kernels.compiling import Floats, Records
from solver.model.draws import Curves, arrival_curves, draw_crowd
from solver.model.flows import MAX_PASSENGERS, Crowd
from solver.model.problem import Problem
from solver.notices import Notice, ScenarioError
from solver.scenario import Orders, Scenario
from solver.simulation.events import new_day, play
from solver.simulation.itineraries import Itineraries, itineraries_of
from solver.simulation.street import build_street

MAX_DAYS = 1_000
MAX_SPREAD = 1.0
MAX_WORK = 200_000_000  # a bound for a caller that has others to serve: about two seconds
MAX_DRAWN_PASSENGERS = 2 * MAX_PASSENGERS


class TooMuchWork(ScenarioError):
    """The days asked for take more than `max_work`. `most_days` would not."""

    def __init__(self, days: int, most_days: int) -> None:
        advice = f"Ask for at most {most_days:,}, or use" if most_days else "Use"
        detail = (
            f"{days:,} days of this plan are too much work at once. {advice} `busbridge stress`."
        )
        super().__init__([Notice("too_much_work", detail, "/days")])
        self.most_days = most_days


def stress(
    scenario: Scenario,
    orders: Orders,
    days: int = 100,
    seed: int = 1,
    demand: float = 0.15,
    driving: float = 0.15,
    *,
    max_work: int | None = None,
) -> dict[str, Any]:
    """The median and the 90th percentile of each figure. `demand` and `driving` are spreads.

    With one seed, all plans of a scenario meet the same people on the same days.
    """
    if faults := list(_faults(days, seed, demand, driving)):
        raise ScenarioError(faults)
    problem = problem_to_play(scenario, orders)
    buses = itineraries_of(problem, orders)
    if max_work is not None and days > (most := max_work // work_per_day(problem, buses)):
        raise TooMuchWork(days, most)

    totals = _play_days(problem, buses, days, seed, demand, driving)
    figures = {
        "cost": totals["cost"],
        "delay_minutes": totals["delay_sum"].clip(min=0) / totals["served"].clip(min=1),
        "unserved": totals["unserved"],
        "longest_wait_minutes": totals["longest_wait"],
        "finish_minute": totals["finish"],
    }
    return {"days": days} | {name: _band(values) for name, values in figures.items()}


def work_per_day(problem: Problem, buses: Itineraries) -> int:
    """In units of the time that it takes to draw one person."""
    lengths = np.diff(buses.first_stop)
    boardings = int((lengths * (lengths - 1) // 2).sum())
    windows = len(problem.flows.window_passengers)
    people = problem.passengers + 15 * len(problem.flows) + windows
    return 5_000 + people + 25 * len(buses.station) + 2 * boardings


def spread_factors(random: np.random.Generator, sigma: float, count: int) -> Floats:
    """Log-normal, with mean 1."""
    return np.exp(sigma * random.standard_normal(count) - sigma**2 / 2)


def draw_people(curves: Curves, sigma: float, random: np.random.Generator) -> Crowd:
    """One day's: one factor for all flows, one for each, and then chance."""
    factors = spread_factors(random, sigma, len(curves.first))
    counts = random.poisson(curves.totals * factors[0] * factors[1:])
    if counts.sum() > MAX_DRAWN_PASSENGERS:
        detail = (
            f"A drawn day has {counts.sum():,} passengers; at most {MAX_DRAWN_PASSENGERS:,} can "
            "be played out. Give a smaller spread."
        )
        raise ScenarioError([Notice("too_many_passengers", detail, "/demand")])
    return draw_crowd(curves, counts, random)


def _play_days(
    problem: Problem, buses: Itineraries, days: int, seed: int, demand: float, driving: float
) -> Records:
    street, calls = build_street(problem), len(buses.station)
    curves = arrival_curves(problem.flows, problem.scenario.reopens_minute)
    people, roads = np.random.default_rng(seed).spawn(2)
    day = new_day(street, len(buses.depot), calls)
    totals = np.empty(days, day.totals.dtype)
    for number in range(days):
        if demand:
            street = street._replace(crowd=draw_people(curves, demand, people))
        if driving:
            day = day._replace(drive_factors=spread_factors(roads, driving, calls))
        play(street, buses, day)
        totals[number] = day.totals
    return totals


def _band(values: Floats) -> dict[str, float]:
    """Each is the figure of a day that was played, so people stay whole."""
    median, p90 = np.quantile(values, (0.5, 0.9), method="inverted_cdf").tolist()
    return {"median": round(median, 2), "p90": round(p90, 2)}


def _faults(days: int, seed: int, demand: float, driving: float) -> Iterator[Notice]:
    if not 1 <= days <= MAX_DAYS:
        yield Notice("out_of_range", f"Give 1 to {MAX_DAYS:,} days, not {days:,}.", "/days")
    if seed < 0:
        yield Notice("out_of_range", f"Give a seed of 0 or more, not {seed}.", "/seed")
    for name, sigma in {"demand": demand, "driving": driving}.items():
        if not 0 <= sigma <= MAX_SPREAD:
            detail = f"Give a spread from 0 to {MAX_SPREAD:g}, not {sigma:g}: 0.15 is about 15 %."
            yield Notice("out_of_range", detail, f"/{name}")
