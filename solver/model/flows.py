"""From rail trips to flows: who needs a bus between which stations, and when they appear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, kernel_part
from solver.model.routing import clip_trips
from solver.model.sections import Section
from solver.notices import Notice, ScenarioError
from solver.scenario import Scenario

MAX_PASSENGERS = 5_000_000
INSTANT = 1e-6  # minutes: someone who appears this long after a departure still catches it


class Crowd(NamedTuple):
    """Every passenger, by flow and then by appearance."""

    first: Ints  # per flow, and one past the end
    minutes: Floats
    running_sum: Floats  # of `minutes`, restarting with each flow


@dataclass(frozen=True)
class Flows:
    """Flow `f` owns the windows from `first_window[f]` up to `first_window[f + 1]`."""

    origin: Ints
    destination: Ints
    passengers: Ints
    first_window: Ints
    window_minutes: Floats  # [window] → from, until
    window_passengers: Ints
    ignored_passengers: int
    unrouted_trips: Ints  # positions in the scenario's demand

    def __len__(self) -> int:
        return len(self.origin)

    @property
    def all_present(self) -> bool:
        """Whether everybody is waiting at minute 0."""
        return not self.window_minutes.any()

    @cached_property
    def crowd(self) -> Crowd:
        first = np.concatenate(([0], np.cumsum(self.passengers)))
        minutes, running_sum = np.empty(first[-1]), np.empty(first[-1])
        for flow in range(len(self)):
            windows = slice(*self.first_window[flow : flow + 2])
            sizes = self.window_passengers[windows]
            start, end = np.repeat(self.window_minutes[windows], sizes, axis=0).T
            number = np.arange(len(start)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            people = slice(*first[flow : flow + 2])
            minutes[people] = np.sort(start + (end - start) * (number + 0.5) / sizes.repeat(sizes))
            running_sum[people] = np.cumsum(minutes[people])
        return Crowd(first, minutes, running_sum)

    @cached_property
    def windows(self) -> list[list[dict[str, Any]]]:
        """Each flow's windows as plans show them. Built once, and shared by a front's plans."""
        pairs = zip(self.window_minutes.tolist(), self.window_passengers.tolist(), strict=True)
        rows = [{"from_minute": a, "until_minute": b, "passengers": n} for (a, b), n in pairs]
        return [rows[slice(*self.first_window[f : f + 2])] for f in range(len(self))]


@kernel_part
def appeared(crowd: Crowd, flow: int, minute: float) -> int:
    """How many of a flow have turned up in time for a departure."""
    minutes, first, end = crowd.minutes, crowd.first[flow], crowd.first[flow + 1]
    minute += INSTANT
    low, high = first, end - 1
    if end == first or minute >= minutes[high]:
        return end - first
    if minute < minutes[low]:
        return 0
    # With one window, people are evenly spaced and the first probe hits.
    share = (minute - minutes[low]) / (minutes[high] - minutes[low])
    probe = min(low + int(share * (high - low)), high - 1)
    while not minutes[probe] <= minute < minutes[probe + 1]:
        low, high = (probe + 1, high) if minutes[probe] <= minute else (low, probe)
        probe = (low + high) >> 1
    return probe + 1 - first


@kernel_part
def appearance_sum(crowd: Crowd, flow: int, count: int) -> float:
    """The appearance minutes of a flow's first `count` passengers, added up."""
    return crowd.running_sum[crowd.first[flow] + count - 1] if count else 0.0


def find_flows(scenario: Scenario, sections: Sequence[Section], stations: Sequence[str]) -> Flows:
    """`stations` numbers the flows' ends, and holds at least the sections' stations."""
    ids = dict.fromkeys([*stations, *(station.id for station in scenario.stations)])
    number = {station: i for i, station in enumerate(ids)}
    trips = scenario.demand
    origins = np.array([number[trip.origin] for trip in trips], np.int64)
    destinations = np.array([number[trip.destination] for trip in trips], np.int64)
    amounts = np.array([trip.passengers for trip in trips], np.float64)
    spans = np.array([complex(trip.from_minute, trip.until_minute) for trip in trips], complex)
    spans, span_of_trip = np.unique(spans, return_inverse=True)  # sorted by from, then until

    pieces = clip_trips(scenario.lines, sections, number, origins, destinations)
    keys = (pieces.entry * len(number) + pieces.exit) * len(spans) + span_of_trip[pieces.trip]
    keys, counts = _add_up(keys, amounts[pieces.trip], scenario.demand_factor)
    pairs, span = np.divmod(keys, max(len(spans), 1))
    windows = np.column_stack((spans[span].real, spans[span].imag))
    if scenario.reopens_minute is not None:
        windows, counts = _until(scenario.reopens_minute, windows, counts)
        pairs, windows, counts = pairs[counts > 0], windows[counts > 0], counts[counts > 0]
    if counts.sum() > MAX_PASSENGERS:
        detail = (
            f"The sections hold {counts.sum():,} passengers, counting a trip once in each section "
            f"that it crosses; at most {MAX_PASSENGERS:,} are allowed."
        )
        raise ScenarioError([Notice("too_many_passengers", detail, "/demand")])

    ignored = math.fsum(np.delete(amounts, pieces.trip)) * scenario.demand_factor
    pairs, starts = np.unique(pairs, return_index=True)
    return Flows(
        origin=pairs // len(number),
        destination=pairs % len(number),
        passengers=np.add.reduceat(counts, starts),
        first_window=np.append(starts, len(counts)),
        window_minutes=windows,
        window_passengers=counts,
        ignored_passengers=math.floor(ignored + 0.5),
        unrouted_trips=np.flatnonzero(~pieces.routed & (amounts > 0)),
    )


def _add_up(keys: Ints, amounts: Floats, factor: float) -> tuple[Ints, Ints]:
    """The keys whose amounts round, half up, to at least one passenger, and those counts."""
    order = np.argsort(keys)
    amounts = amounts[order]
    keys, starts, sizes = np.unique(keys[order], return_index=True, return_counts=True)
    totals = np.add.reduceat(amounts, starts) * factor
    # Near a half, the order of addition could decide the rounding.
    for i in np.flatnonzero((sizes > 2) & (np.abs(totals % 1 - 0.5) < 1e-6)):
        totals[i] = math.fsum(amounts[starts[i] : starts[i] + sizes[i]]) * factor
    counts = np.floor(totals + 0.5).astype(np.int64)
    return keys[counts > 0], counts[counts > 0]


def _until(minute: float, windows: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """The windows without those who would appear after a minute. The others keep their times."""
    start, length = windows[:, 0], windows[:, 1] - windows[:, 0]
    room = minute + INSTANT - start
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        share = np.where(length > 0, np.clip(room / length, 0, 1), room >= 0)
    kept = np.floor(share * counts + 0.5).astype(np.int64)
    end = np.where(kept < counts, start + length * kept / counts, windows[:, 1])
    return np.column_stack((start, end)), kept
