"""The simulator that scores every plan, whatever made it."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.kernels.compiling import Floats, Ints, Records
from solver.model.problem import Problem
from solver.simulation.events import Day, new_day, play
from solver.simulation.itineraries import Itineraries
from solver.simulation.street import Street, build_street

# Rows of: the stop where they board, the stop where they alight, how many. A front keeps them all.
Boardings: TypeAlias = NDArray[np.int32]


class Times(NamedTuple):
    arrive: Floats  # per stop
    depart: Floats  # per stop
    finish: Floats  # per bus


class Carried(NamedTuple):
    """Per flow."""

    served: Ints
    delay_sum: Floats
    last_boarding: Floats


@dataclass(frozen=True)
class Outcome:
    cost: float
    times: Times
    carried: Carried
    boardings: Boardings
    totals: Records  # see `events.TOTALS`
    calls: Records  # per stop; see `events.CALL`
    flows: Records  # see `events.WAITING`
    street: Street


def simulate(problem: Problem, buses: Itineraries, street: Street | None = None) -> Outcome:
    """Pass the problem's `street` to score many plans without building it for each."""
    street = street or build_street(problem)
    lengths = np.diff(buses.first_stop)
    room = min(problem.passengers, int((lengths * (lengths - 1) // 2).sum()))
    day = new_day(street, len(buses.depot), len(buses.station), room)
    play(street, buses, day)
    boardings = day.boardings[: day.totals["boardings"]].astype(np.int32)
    return Outcome(
        float(day.totals["cost"]),
        Times(day.calls["arrive"], day.calls["depart"], day.buses["finish"]),
        _carried(street, buses, day, boardings),
        boardings,
        day.totals,
        day.calls,
        day.flows,
        street,
    )


def _carried(street: Street, buses: Itineraries, day: Day, boardings: Boardings) -> Carried:
    here, there, people = boardings.T
    crowd, taken = street.crowd, day.flows["taken"]
    flow = street.flow_between[buses.station[here], buses.station[there]]
    delay_sum = day.flows["gone_sum"] + np.bincount(
        flow, people * day.calls["arrive"][there], len(taken)
    )
    some = taken > 0
    delay_sum[some] -= crowd.running_sum[(crowd.first[:-1] + taken - 1)[some]]
    return Carried(taken - day.flows["gone"], delay_sum, day.flows["last_boarding"])
