"""Sets the queues as counted against those that a plan expects."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.kernels.compiling import Ints
from solver.live.situation import expected_queues
from solver.model.flows import INSTANT
from solver.model.problem import Problem
from solver.model.reach import appeared_by
from solver.notices import Notice, ScenarioError, listing
from solver.plan import Plan
from solver.scenario import Json

Pair = tuple[str, str]


def queues_by_pair(plan: Plan, minute: float) -> dict[Pair, int]:
    return dict(zip(flow_pairs(plan.problem), expected_queues(plan, minute).tolist(), strict=True))


def surplus(plan: Plan, minute: float, counts: Sequence[Json]) -> dict[Pair, int]:
    """By origin and destination: how many more wait than expected; negative for fewer.

    A count without `to` is the station's whole queue, including any part that has its own row.
    """
    problem, expected = plan.problem, queues_by_pair(plan, minute)
    sizes = dict(zip(expected, problem.flows.passengers.tolist(), strict=True))
    from_station: dict[str, list[Pair]] = defaultdict(list)
    for pair in expected:
        from_station[pair[0]].append(pair)
    if faults := _faults(problem, counts):
        raise ScenarioError(faults)

    counted = {(row["station"], row["to"]): row["passengers"] for row in counts if "to" in row}
    found = {pair: people - expected.get(pair, 0) for pair, people in counted.items()}
    for i, row in enumerate(counts):
        if "to" in row:
            continue
        station, pointer = row["station"], f"/waiting/{i}/passengers"
        rest = row["passengers"] - sum(n for pair, n in counted.items() if pair[0] == station)
        pairs = [pair for pair in from_station[station] if pair not in counted]
        if rest < 0:
            detail = (
                f"The rows with `to` add up to {-rest:,} more than this count of all {station}."
            )
            faults.append(Notice("conflicting_counts", detail, pointer))
        elif rest and not pairs:
            detail = f"Nothing tells where {rest:,} of those at {station} are going. Give `to`."
            faults.append(Notice("unknown_destination", detail, pointer))
        elif pairs:
            queues, weights = (np.array([of[pair] for pair in pairs]) for of in (expected, sizes))
            found |= zip(pairs, _spread(rest - queues.sum(), weights, queues).tolist(), strict=True)
    if faults:
        raise ScenarioError(faults)
    return {pair: people for pair, people in found.items() if people}


def flow_pairs(problem: Problem) -> list[Pair]:
    ends = zip(problem.flows.origin.tolist(), problem.flows.destination.tolist(), strict=True)
    return [(problem.stations[a], problem.stations[b]) for a, b in ends]


def come_by(problem: Problem, minute: float) -> dict[Pair, int]:
    people = appeared_by(problem, minute + INSTANT).tolist()
    return dict(zip(flow_pairs(problem), people, strict=True))


def _faults(problem: Problem, counts: Sequence[Json]) -> list[Notice]:
    faults, seen = [], set()
    known = {station.id for station in problem.scenario.stations}
    for i, row in enumerate(counts):
        station, to, pointer = row["station"], row.get("to"), f"/waiting/{i}"
        served = [s for x in problem.sections if station in x.stations for s in x.stations]
        onward = dict.fromkeys(s for s in served if s != station)
        if station not in known:
            detail = f"The scenario has no station {station}."
            faults.append(Notice("unknown_station", detail, f"{pointer}/station"))
        elif not onward and (row["passengers"] or to):
            closed = listing(dict.fromkeys(s for x in problem.sections for s in x.stations), 40)
            detail = f"{station} has its trains, and no bus calls there. Buses serve {closed}."
            faults.append(Notice("outside_section", detail, f"{pointer}/station"))
        elif to is not None and to not in onward:
            detail = (
                f"No bus goes from {station} to {to}. Give the station where these people get "
                f"off the bus: one of {listing(onward, 40)}."
            )
            code = "outside_section" if to in known else "unknown_station"
            faults.append(Notice(code, detail, f"{pointer}/to"))
        elif (station, to) in seen:
            detail = f"The queue at {station}{f' for {to}' if to else ''} is counted twice."
            faults.append(Notice("conflicting_counts", detail, pointer))
        seen.add((station, to))
    return faults


def _spread(difference: int, sizes: Ints, queues: Ints) -> Ints:
    """A difference shared among flows by their size. None loses more than wait in it."""
    if difference >= 0:
        return _share(difference, sizes)
    gone = np.zeros(len(sizes), np.int64)
    while (left := -difference - gone.sum()) > 0:
        gone = np.minimum(gone + _share(left, sizes * (gone < queues)), queues)
    return -gone


def _share(total: int, weights: Ints) -> Ints:
    """Whole numbers in proportion, by running totals rounded half up."""
    return np.diff(
        (2 * total * np.cumsum(weights) + weights.sum()) // (2 * weights.sum()), prepend=0
    )
