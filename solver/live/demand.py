"""The demand of a re-plan: the parent's, set right by the counts."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from solver.live.counts import Pair, flow_pairs
from solver.model.problem import Problem
from solver.scenario import Json, Trip

Row = dict[str, Any]


def revised_demand(scenario: Json, parent: Problem, changes: Json, more: Mapping[Pair, int]) -> Row:
    """The scenario's `demand`, and its `reopens_minute` if it has one.

    Where trains were to be back before now, and people join a queue all the same, the rows
    themselves are cut at that minute. A later `reopens_minute` alone would let people appear in
    between, and catch buses that have left.
    """
    now, before = changes["now_minute"], scenario.get("reopens_minute")
    rows, reopens = scenario["demand"], changes.get("reopens_minute", before)
    factor = parent.scenario.demand_factor
    found = [_row(pair, people / factor, now, now) for pair, people in more.items() if people > 0]
    if before is not None and before < now and (found or reopens != before):
        reopens = max(reopens, now)
        if any(trip.until_minute > before for trip in parent.scenario.demand):
            rows = [*_appeared(parent), *_still_to_come(parent.scenario.demand, now)]
    added = [{"from_minute": now, **row} for row in changes.get("demand", ())]
    ends = {} if reopens is None else {"reopens_minute": reopens}
    return {"demand": [*rows, *added, *found]} | ends


def gave_up(more: Mapping[Pair, int], now: float) -> list[Row]:
    fewer = {pair: -people for pair, people in more.items() if people < 0}
    return [{"from": a, "to": b, "minute": now, "passengers": n} for (a, b), n in fewer.items()]


def _appeared(problem: Problem) -> Iterator[Row]:
    """Rows that give the very people of a problem's flows."""
    for pair, windows in zip(flow_pairs(problem), problem.flows.windows, strict=True):
        spans = set()
        for window in windows:
            first, last = window["from_minute"], window["until_minute"]
            while (first, last) in spans:  # rows of one window would be added up, and respaced
                last = math.nextafter(last, math.inf)
            spans.add((first, last))
            yield _row(pair, window["passengers"] / problem.scenario.demand_factor, first, last)


def _still_to_come(trips: tuple[Trip, ...], now: float) -> Iterator[Row]:
    for trip in trips:
        first, last = trip.from_minute, trip.until_minute
        if last > now:
            share = (last - now) / (last - first) if first < now else 1
            pair = trip.origin, trip.destination
            yield _row(pair, trip.passengers * share, max(first, now), last)


def _row(pair: Pair, passengers: float, first: float, last: float) -> Row:
    span = {"from_minute": first, "until_minute": last}
    return {"from": pair[0], "to": pair[1], "passengers": passengers} | span
