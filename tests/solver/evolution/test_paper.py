"""The Nanchang case of the paper."""

from itertools import pairwise

import pytest

from tests.solver.audit import assert_valid
from tests.solver.cases import bus, evaluated, points_of, solved
from tests.support.scenarios import nanchang

# Table 5: the stations of a cycle, how often it is repeated, and one depot for each bus. The paper
# gives no depots; these are the cheapest.
TABLE_5 = [
    ("16", 1, "11"),
    ("26", 3, "1"),
    ("36", 2, "22"),
    ("46", 2, "444"),
    ("56", 7, "4"),
    ("21", 6, "1"),
    ("31", 3, "22"),
    ("41", 4, "4"),
    ("51", 4, "43"),
    ("261", 3, "1111"),
    ("361", 2, "222"),
    ("461", 2, "4"),
    ("216", 1, "1"),
    ("316", 2, "2"),
    ("416", 2, "444"),
    ("516", 2, "33"),
    ("616", 2, "3333"),
]
TABLE_6_COST, TABLE_6_DELAY = 16_167, 37.5


@pytest.mark.parametrize(("boarding", "delay"), [("first_come", 35.80), ("even", 39.28)])
def test_the_published_plan_has_its_known_score(boarding, delay):
    buses = [
        bus(*[(f"S{a}", f"S{b}") for a, b in pairwise(cycle)] * repeats, depot=f"D{depot}")
        for cycle, repeats, depots in TABLE_5
        for depot in depots
    ]

    plan = evaluated(nanchang(boarding=boarding), *buses)

    assert (plan["cost"], plan["delay_minutes"], plan["finish_minute"]) == (16_100.22, delay, 91.06)
    assert (plan["buses_used"], plan["served"], plan["unserved"]) == (34, 8019, 0)
    assert plan["violations"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("algorithm", "boarding"),
    [("nsga2_improved", "first_come"), ("hybrid", "first_come"), ("hybrid", "even")],
)
def test_the_search_beats_the_published_result(algorithm, boarding):
    options = {"algorithm": algorithm, "boarding": boarding, "max_seconds": 600}
    scenario = nanchang(strategy="combined", **options)

    front = solved(scenario)

    assert_valid(scenario, front)
    assert front.plans[0].unserved == 0
    assert any(cost < TABLE_6_COST and delay <= TABLE_6_DELAY for cost, delay in points_of(front))


@pytest.mark.slow
def test_the_default_search_is_proven_within_three_percent():
    assert 0 <= solved(nanchang(strategy="combined")).delay_gap < 0.03
