"""Which sets of routes are searched next."""

import numpy as np

from solver.route_design.choice import Design
from solver.route_design.frequencies import ROUTE
from solver.route_design.surrogate import most_promising

ALL_STOP, EXPRESS = 0b111111, 0b100001


def a_set(main, helper, energy=1.0, buses=20):
    routes = np.zeros(2, ROUTE)
    routes["code"], routes["buses"] = (main, helper), (buses - 1, 1)
    return Design(routes, energy)


def test_with_nothing_tried_the_models_favourites_come_first_from_each_list_in_turn():
    worse, better = a_set(ALL_STOP, 0b11, 1.1), a_set(EXPRESS, 0b11, 1.0)
    alone = a_set(ALL_STOP, 0b11, buses=40)

    chosen = most_promising([], [[worse, better], [], [alone]])

    assert chosen == [(0, better), (2, alone)]


def test_a_set_like_one_that_beat_its_forecast_is_preferred_also_at_another_fleet():
    tried = [(a_set(ALL_STOP, 0b11), 0.97), (a_set(EXPRESS, 0b11), 1.03)]
    like_the_winner = a_set(ALL_STOP, 0b111, 1.01, buses=25)
    like_the_loser = a_set(EXPRESS, 0b111, 1.0, buses=25)

    assert most_promising([tried], [[like_the_loser, like_the_winner]]) == [(0, like_the_winner)]


def test_one_round_does_not_spend_itself_on_near_twins():
    twins = a_set(ALL_STOP, 0b11, 1.0), a_set(ALL_STOP, 0b111, 1.001)
    unlike = a_set(EXPRESS, 0b11, 1.005)

    assert most_promising([], [[twins[0]], [twins[1], unlike]]) == [(0, twins[0]), (1, unlike)]
