"""A problem in the form that the simulator's kernel reads."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, Records, kernel_part, record
from solver.model.flows import Crowd
from solver.model.problem import Problem
from solver.simulation.rules import KERB, SLOWDOWN

ANY_NUMBER = 1 << 30  # of berths
OUTSIDE = -1  # the lane of a run that no one section holds

TERMS = record("f8 max_wait", "? even")
BUS_TYPE = record("f8 dispatch per_minute", "i8 seats")
GAVE_UP = record("f8 minute", "i8 flow passengers")
STOP = record("i8 station lane berths")


class Street(NamedTuple):
    """A stop is a station on one lane: lanes `2s` and `2s + 1` are section `s` forward and back."""

    kerb: Records
    terms: Records
    slowdowns: Records
    loaded: Floats  # [station, station]
    empty: Floats
    approach: Floats  # [depot, station]
    depots: Records
    stops: Records  # each station's are together: two for each section that holds it, then OUTSIDE
    first_stop_at: Ints  # per station, and one past the end
    position: Ints  # [section, station], or -1
    flow_between: Ints
    gave_up: Records  # earliest first
    crowd: Crowd


def build_street(problem: Problem) -> Street:
    scenario, travel, fleet = problem.scenario, problem.scenario.travel, problem.fleet
    kerb = (travel.dwell_minutes, travel.board_seconds / 60, travel.alight_seconds / 60)
    max_wait = problem.options.max_wait_minutes
    terms = (math.inf if max_wait is None else max_wait, problem.options.boarding == "even")
    depots = np.zeros(len(fleet.seats), BUS_TYPE)
    depots["dispatch"], depots["per_minute"] = fleet.cost_per_dispatch, fleet.cost_per_hour / 60
    depots["seats"] = fleet.seats

    position = np.full((len(problem.sections), len(problem.stations)), -1)
    for number, section in enumerate(problem.sections):
        position[number, problem.numbers(section)] = np.arange(len(section.stations))
    own = {station.id: station.berths for station in scenario.stations}
    stops = np.array(
        [
            (number, lane, min(own[station] or travel.berths or ANY_NUMBER, ANY_NUMBER))
            for number, station in enumerate(problem.stations)
            for lane in (*np.flatnonzero(position[:, number].repeat(2) >= 0), OUTSIDE)
        ],
        STOP,
    )
    return Street(
        np.array([kerb], KERB)[0],
        np.array([terms], TERMS)[0],
        np.array([(entry.from_minute, entry.factor) for entry in travel.slowdowns], SLOWDOWN),
        problem.travel.loaded,
        problem.travel.empty,
        problem.travel.approach,
        depots,
        stops,
        np.searchsorted(stops["station"], np.arange(len(problem.stations) + 1)),
        position,
        problem.flow_between,
        _gave_up(problem),
        problem.flows.crowd,
    )


def _gave_up(problem: Problem) -> Records:
    """The rows that name a flow. Nobody waits between any other two stations."""
    underway, number = problem.scenario.underway, problem.station_number
    rows = [
        (row.minute, problem.flow_between[number[row.origin], number[row.destination]], people)
        for row in (underway.gave_up if underway else ())
        if row.origin in number and row.destination in number and (people := row.passengers)
    ]
    return np.array([row for row in rows if row[1] >= 0], GAVE_UP)


@kernel_part
def lane_between(street: Street, stations: Ints, first: int, end: int) -> int:
    """The lane of a run, in the first section that holds it all."""
    origin, last = stations[first], stations[end - 1]
    for stop in range(street.first_stop_at[origin], street.first_stop_at[origin + 1] - 1, 2):
        section, holds = street.stops[stop].lane >> 1, True
        for call in range(first + 1, end):
            holds &= street.position[section, stations[call]] >= 0
        if holds:
            backward = street.position[section, origin] >= street.position[section, last]
            return 2 * section + backward
    return OUTSIDE


@kernel_part
def stop_at(street: Street, station: int, lane: int) -> int:
    stop = street.first_stop_at[station]
    while street.stops[stop].lane != lane:
        stop += 1
    return stop
