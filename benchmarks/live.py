"""Re-planning in a closed loop, and the speed of a stress test.

    python -m benchmarks.live loop examples/street.json [--days 20]
    python -m benchmarks.live stress examples/street.json

A drawn day has the people of a stress test, and one factor for all driving from the first re-plan
on. The controller learns it as it happens: the queues, the late buses and the state of the roads.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

import click
import numpy as np

import busbridge
from benchmarks.runs import Document, print_table, read, with_options
from solver.evaluate import evaluate
from solver.front import Front
from solver.live.counts import flow_pairs, queues_by_pair
from solver.live.situation import runs_set_off_for
from solver.model.draws import arrival_curves
from solver.model.problem import Problem, understand
from solver.plan import Plan
from solver.replan import replan
from solver.scenario import Orders, Scenario, Underway
from solver.simulation.underway import carry_on_with
from solver.solve import solve, warm_up
from solver.stress import draw_people, spread_factors, stress

EVERY_MINUTES = 15
SPREAD = 0.15
NOTICED_MINUTES = 2  # a bus that is later than this is reported
SCENARIOS = click.argument(
    "scenarios", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path)
)


@dataclass(frozen=True)
class Day:
    untouched: Plan  # the first plan, as it fares
    managed: Plan
    hindsight: Front
    replan_seconds: list[float]
    calls: int  # to drivers, over all re-plans

    @property
    def gap(self) -> float:
        """Some plan that knew the day is matched within this share, on cost and delay at once."""
        mine = self.managed
        shares = (
            max(mine.cost / plan.cost, mine.delay_minutes / plan.delay_minutes)
            for plan in self.hindsight.plans
        )
        return min(shares) - 1


def drawn_day(document: Document, problem: Problem, seed: int) -> Document:
    """The scenario of a planner who knows when each person comes, and how the roads will be."""
    random = np.random.default_rng(seed)
    curves = arrival_curves(problem.flows, problem.scenario.reopens_minute)
    crowd, demand = draw_people(curves, SPREAD, random), []
    people = np.split(crowd.minutes.round(2), crowd.first[1:-1])
    for (a, b), minutes in zip(flow_pairs(problem), people, strict=True):
        rows = zip(*(x.tolist() for x in np.unique(minutes, return_counts=True)), strict=True)
        demand += [{"from": a, "to": b, "passengers": n, "from_minute": at} for at, n in rows]
    slowdown = {"from_minute": EVERY_MINUTES, "factor": float(spread_factors(random, SPREAD, 1)[0])}
    travel = document["travel"] | {"slowdowns": [slowdown]}
    return document | {"demand": demand, "demand_factor": 1, "travel": travel}


def observe(expected: Plan, actual: Plan, now: float) -> Document:
    """What a controller can see at a minute, as the changes of a re-plan."""
    queues = dict.fromkeys(flow_pairs(expected.problem), 0) | queues_by_pair(actual, now)
    calls = actual.itineraries.first_stop[actual.itineraries.first_run]
    really, planned = actual.outcome.times.depart, expected.outcome.times.depart
    late = []
    for bus, first, end in zip(actual.orders, calls, calls[1:], strict=False):
        last = first + np.searchsorted(really[first:end], now) - 1  # the stop that it left last
        if first <= last < end - 1 and (by := really[last] - planned[last]) > NOTICED_MINUTES:
            late.append({"id": bus.id, "late_minutes": float(by)})
    return {
        "now_minute": now,
        "waiting": [{"station": a, "to": b, "passengers": n} for (a, b), n in queues.items()],
        "buses": late,
        "driving_factor": actual.problem.scenario.travel.slowdowns[0].factor,
    }


def as_driven(truth: Problem, underway: Underway, orders: Orders) -> Orders:
    """A bus that was done early has still to wait for the re-plan that gives it more runs."""
    pinned = replace(underway, gave_up=())
    scenario = replace(truth.scenario, underway=pinned, time_limit_minutes=np.inf)
    return carry_on_with(replace(truth, scenario=scenario), orders)


def timed_solve(document: Document) -> tuple[Front, float]:
    """With its CPU seconds, which other work on the machine disturbs less than the clock."""
    began = time.process_time()
    return solve(Scenario.from_dict(document)), time.process_time() - began


def manage(document: Document, first: Plan, day: Document) -> Day:
    """Follow the recommended plan, and that of each re-plan, until the last bus is done."""
    truth, expected = understand(Scenario.from_dict(day)), first
    actual = untouched = Plan.of(truth, first.orders, keep_ids=True)
    seconds, calls = [], 0
    for now in range(EVERY_MINUTES, int(truth.scenario.time_limit_minutes), EVERY_MINUTES):
        if now >= actual.finish_minute and not actual.unserved:
            break
        document = replan(document, expected.to_dict(), observe(expected, actual, now))
        # A driver who is ahead of the timetable, and has begun a run, finishes it.
        begun = zip(actual.orders, runs_set_off_for(actual, now), strict=True)
        runs = {bus.id: count for bus, count in begun}
        for bus in document["underway"]["buses"]:
            bus["fixed_runs"] = max(bus["fixed_runs"], runs[bus["id"]])
        front, took = timed_solve(document)
        chosen = front.plans[front.compromise]
        assert chosen.problem.scenario.underway
        orders = as_driven(truth, chosen.problem.scenario.underway, chosen.orders)
        before, actual = actual, Plan.of(truth, orders, keep_ids=True)
        if actual.past(now) != before.past(now):
            raise click.ClickException(f"The re-plan at minute {now} altered the true past.")
        expected = Plan.of(chosen.problem, orders)
        seconds.append(took)
        calls += chosen.buses_changed
    return Day(untouched, actual, solve(truth.scenario), seconds, calls)


@click.group(help=__doc__)
def main() -> None:
    warm_up()


@main.command()
@SCENARIOS
@click.option("--days", default=20)
def loop(scenarios: Sequence[Path], days: int) -> None:
    """Re-plan every 15 minutes, against doing nothing and against knowing the day."""
    rows = []
    for path in scenarios:
        document = read(path)
        front, took = timed_solve(document)
        first = front.plans[front.compromise]
        played = [
            manage(document, first, drawn_day(document, first.problem, seed))
            for seed in range(1, days + 1)
        ]
        shares = [seconds / took for day in played for seconds in day.replan_seconds]
        rows.append(
            (
                path.stem,
                f"{took:.1f} CPU s",
                f"{median(shares):.2f}, {max(shares):.2f}",
                _left_behind([day.untouched for day in played]),
                _left_behind([day.managed for day in played]),
                f"{median(day.gap for day in played):+.1%}, {max(day.gap for day in played):+.1%}",
                _against_compromise(played),
                f"{sum(day.calls for day in played) / len(shares):.1f} of {first.buses_used}",
            )
        )
    print_table(
        (
            *("Scenario", "First job", "Re-plan ÷ first job: median, worst"),
            *("Left behind, untouched", "Left behind, re-planned"),
            *("Gap to hindsight: median, worst", "Cost, delay against its compromise"),
            "Buses changed in a re-plan",
        ),
        rows,
    )


def _left_behind(plans: Sequence[Plan]) -> str:
    left = [plan.unserved for plan in plans]
    return f"{sum(left):,} on {np.count_nonzero(left)} of {len(left)} days"


def _against_compromise(days: Sequence[Day]) -> str:
    pairs = [(day.managed, day.hindsight.plans[day.hindsight.compromise]) for day in days]
    cost = median(mine.cost / best.cost for mine, best in pairs)
    delay = median(mine.delay_minutes / best.delay_minutes for mine, best in pairs)
    return f"{cost - 1:+.1%}, {delay - 1:+.1%}"


@main.command("stress")
@SCENARIOS
def stress_speed(scenarios: Sequence[Path]) -> None:
    """100 days in one stress test, against 100 evaluations: from JSON, and of the solver alone."""
    rows = []
    for path in scenarios:
        document = with_options(read(path), max_seconds=5)
        scenario = Scenario.from_dict(document)
        front = solve(scenario)
        plan = front.plans[front.compromise]
        pairs: dict[str, tuple[Any, ...]] = {
            "`busbridge`": (busbridge.stress, busbridge.evaluate, document, plan.to_dict()),
            "`solver`": (stress, evaluate, scenario, plan.orders),
        }
        for level, (together, apart, *arguments) in pairs.items():
            once, hundred = _seconds(together, arguments, 5) / 5, _seconds(apart, arguments, 100)
            rows.append(
                (path.stem, level, f"{once:.2f}", f"{hundred:.1f}", f"{once / hundred:.3f}")
            )
    print_table(("Scenario", "Called in", "Stress, s", "100 evaluations, s", "Ratio"), rows)


def _seconds(function: Callable[..., object], arguments: Sequence[object], times: int) -> float:
    function(*arguments)
    began = time.process_time()
    for _ in range(times):
        function(*arguments)
    return time.process_time() - began


if __name__ == "__main__":
    main()
