"""Learns from short searches how far off the fluid model is, and says which sets to search next.

The model's error depends on a set's busiest routes, and much the same at every size of fleet. So it
is fitted by a Gaussian process, and the next sets are those with the best lower confidence bound.
"""

from collections.abc import Sequence

import numpy as np
from threadpoolctl import ThreadpoolController

from solver.kernels.compiling import Floats
from solver.model.sections import MAX_SECTION_STATIONS
from solver.route_design.choice import Design
from solver.timetable.runs import lane_of

# Standard deviations, as shares of cost and delay.
BY_FLEET, BY_ROUTES, NOISE = 0.03, 0.012, 0.005
MOST_ERROR = 0.02  # from the usual one of its fleet; a search that is further off has gone wrong
TRUST = 0.7  # the share of a difference in the model's energy that searches bear out
ONE_STOP_APART = 0.5  # how alike two routes are
FLEET_SCALE = 0.8  # in the logarithm of the number of buses
OPTIMISM = 1.0  # standard deviations


# The threads of BLAS go on spinning after a product, on the cores that the search needs.
@ThreadpoolController().wrap(limits=1, user_api="blas")
def most_promising(
    tried: Sequence[Sequence[tuple[Design, float]]], offered: Sequence[Sequence[Design]]
) -> list[tuple[int, Design]]:
    """One from each fleet's offers in turn, each with its fleet's number.

    `tried` has, for each fleet, the energy that a search reached with each of some sets.
    """
    designs = [found for own in tried for found, _ in own]
    known, errors = len(designs), np.array([error for own in tried for error in _errors(own)])
    designs += [found for own in offered for found in own]
    covariance = _covariance(designs)
    among, across = covariance[:known, :known], covariance[:known, known:]
    weights = np.linalg.solve(among + NOISE**2 * np.eye(known), across)
    expected = TRUST * np.array([found.energy for found in designs[known:]]) + errors @ weights
    doubt = covariance[known:, known:] - across.T @ weights

    lists = np.repeat(np.arange(len(offered)), [len(own) for own in offered])
    chosen = []
    for number in np.unique(lists).tolist():
        bound = expected - OPTIMISM * np.sqrt(np.abs(doubt.diagonal()))
        best = int(np.where(lists == number, bound.round(9), np.inf).argmin())
        chosen.append((number, designs[known + best]))
        # Its search will tell something about the sets that are like it.
        doubt -= np.outer(doubt[best], doubt[best]) / (doubt[best, best] + NOISE**2)
    return chosen


def _errors(tried: Sequence[tuple[Design, float]]) -> Floats:
    errors = np.array([energy - TRUST * found.energy for found, energy in tried])
    usual = np.quantile(errors, 0.25) if tried else 0.0
    return np.clip(errors - usual, -MOST_ERROR, MOST_ERROR)


def _covariance(designs: Sequence[Design]) -> Floats:
    routes = np.concatenate([found.routes for found in designs])
    codes, column = np.unique(routes["code"], return_inverse=True)
    row = np.repeat(np.arange(len(designs)), [len(found.routes) for found in designs])
    buses = np.zeros((len(designs), len(codes)))
    np.add.at(buses, (row, column), routes["buses"])

    stops = (codes[:, None] >> np.arange(MAX_SECTION_STATIONS) & 1).astype(float)
    apart, lanes = stops @ (1 - stops).T, np.array([lane_of(code) for code in codes.tolist()])
    alike = ONE_STOP_APART ** (apart + apart.T) * (lanes[:, None] == lanes)
    overlap = np.sqrt(buses) @ alike @ np.sqrt(buses).T
    overlap /= np.sqrt(np.outer(overlap.diagonal(), overlap.diagonal()))
    fleet = np.log(buses.sum(axis=1))
    near = np.exp(-(((fleet[:, None] - fleet) / FLEET_SCALE) ** 2) / 2)
    return near * (BY_FLEET**2 + BY_ROUTES**2 * overlap**2)
