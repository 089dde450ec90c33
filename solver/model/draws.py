"""Draws the people of another day: Poisson counts, at uniform times within their windows."""

from typing import NamedTuple

import numpy as np

from solver.kernels.compiling import Floats, Ints, kernel
from solver.model.flows import Crowd, Flows

AT_ONCE = 1e-4  # minutes: a shorter window is an instant


class Curves(NamedTuple):
    """Per flow: how many are expected by each minute, as straight lines between knots."""

    first: Ints  # per flow, and one past the end
    minute: Floats
    expected: Floats  # from 0, with each flow

    @property
    def totals(self) -> Floats:
        return self.expected[self.first[1:] - 1]


def arrival_curves(flows: Flows, reopens_minute: float | None) -> Curves:
    flow = np.arange(len(flows)).repeat(np.diff(flows.first_window))
    start, end = np.minimum(
        flows.window_minutes, np.inf if reopens_minute is None else reopens_minute
    ).T
    at_once = end - start < AT_ONCE
    rate = np.where(at_once, 0, flows.window_passengers / np.maximum(end - start, AT_ONCE))
    # A window gives a knot at each end. One that is an instant gives a step between the two.
    minute = np.concatenate((start, np.where(at_once, start, end)))
    order = np.lexsort((minute, np.tile(flow, 2)))
    minute, first = minute[order], 2 * flows.first_window
    slope = np.cumsum(np.concatenate((rate, -rate))[order]).clip(min=0)
    gain = np.concatenate((0 * rate, at_once * flows.window_passengers))[order]
    gain[1:] += slope[:-1] * np.diff(minute)
    gain[first[:-1]] = 0
    expected = np.cumsum(gain)
    return Curves(first, minute, expected - expected[first[:-1]].repeat(np.diff(first)))


def draw_crowd(curves: Curves, counts: Ints, random: np.random.Generator) -> Crowd:
    """So many people of each flow, independent of one another, spread as the curves say."""
    first = np.append(0, np.cumsum(counts))
    crowd = Crowd(first, np.empty(first[-1]), np.empty(first[-1]))
    _place(curves, random.standard_exponential(first[-1] + len(counts)), crowd)
    return crowd


@kernel
def _place(curves: Curves, gaps: Floats, crowd: Crowd) -> None:
    """n + 1 exponential gaps, scaled to a total, lie between n uniform draws in order."""
    for flow in range(len(crowd.first) - 1):
        first, end = crowd.first[flow], crowd.first[flow + 1]
        own, minutes = gaps[first + flow : end + flow + 1], crowd.minutes[first:end]
        sums, knot, last = (
            crowd.running_sum[first:end],
            curves.first[flow],
            curves.first[flow + 1] - 1,
        )
        total = 0.0
        for gap in own:
            total += gap
        scale = curves.expected[last] / total
        rank = running = base = start = pace = 0.0
        top = -1.0
        for person in range(end - first):
            rank += own[person] * scale
            while rank > top and knot < last:
                base, top, start = (
                    curves.expected[knot],
                    curves.expected[knot + 1],
                    curves.minute[knot],
                )
                pace = (curves.minute[knot + 1] - start) / (top - base) if top > base else 0.0
                knot += 1
            minutes[person] = minute = start + (rank - base) * pace
            running += minute
            sums[person] = running
