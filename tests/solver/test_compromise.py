from collections import namedtuple

import pytest

from solver.compromise import Limits, compromise, memberships, nearest
from solver.scenario import Weights

Figures = namedtuple("Figures", "cost delay_minutes buses_used")

# Memberships for cost:  1, 0.9, 0.8, 0.5, 0
#            and delay:  0, 0.2, 0.6, 0.8, 1
FRONT = [
    Figures(100, 60, 1),
    Figures(110, 50, 2),
    Figures(120, 30, 3),
    Figures(150, 20, 4),
    Figures(200, 10, 5),
]


def test_membership_runs_from_one_at_the_best_to_zero_at_the_worst():
    assert memberships([100, 120, 200]) == [1, 0.8, 0]


def test_membership_is_one_where_best_equals_worst():
    assert memberships([7, 7]) == [1, 1]


@pytest.mark.parametrize(
    ("weights", "chosen"),
    [
        (Weights(), 2),  # 1, 1.1, 1.4, 1.3, 1
        (Weights(1, 2), 3),  # 1, 1.3, 2, 2.1, 2
        (Weights(1e-300, 2e-300), 3),
        (Weights(1, 0), 0),
        (Weights(0, 1), 4),
    ],
)
def test_the_compromise_has_the_largest_weighted_membership(weights, chosen):
    assert compromise(FRONT, weights) == chosen


def test_the_cheaper_plan_wins_a_tie():
    # 2 × 0.8 + 3 × 0.6 and 2 × 0.5 + 3 × 0.8 are both 3.4.
    assert compromise(FRONT, Weights(2, 3)) == 2
    assert compromise([FRONT[0], FRONT[-1]], Weights()) == 0


def test_a_front_of_one_plan_has_that_as_its_compromise():
    assert compromise(FRONT[:1], Weights()) == 0


@pytest.mark.parametrize(
    ("limits", "chosen"),
    [
        (Limits(max_cost=120, max_buses=3, max_delay=30), 2),
        (Limits(max_delay=29.99), 3),
        (Limits(max_buses=1), 0),
        (Limits(max_cost=119), 1),  # on a scale of their own, the two that fit would tie
    ],
)
def test_limits_narrow_the_candidates_but_keep_the_scale(limits, chosen):
    assert compromise(FRONT, Weights(), limits) == chosen


def test_when_nothing_fits_the_nearest_plan_is_known():
    # The plans are over by 53 %, 44 %, 7 %, 23 % and 43 % of their own figures.
    limits = Limits(max_cost=115, max_delay=28)
    assert compromise(FRONT, Weights(), limits) is None
    assert nearest(FRONT, limits) == 2
