"""How long a search goes on, and how much work it does."""

from itertools import count

import pytest

from solver.evolution.budget import Budget
from solver.local_search.pool import SearchPool
from solver.relaxation.rounding import Rounding
from solver.scenario import ALGORITHMS
from solver.stop import Stop
from tests.solver.audit import assert_valid
from tests.solver.cases import built, corridor, solved, trip, with_options

CROWD = corridor(trip("AB", 30, 0, 20), trip("AC", 25), trip("DB", 12), buses=5)


def looks_at_the_clock(scenario, most):
    """The front, if a cancel comes at that many looks, and how many there were."""
    looks = count(1)
    front = solved(scenario, canceled=lambda: next(looks) >= most)
    return front, next(looks)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["flexible", "routes", "combined"])
def test_a_thorough_search_goes_on_where_a_normal_one_has_converged(strategy):
    scenario = with_options(CROWD, strategy=strategy, max_seconds=600)
    normal, looks = looks_at_the_clock(scenario, 10**9)

    thorough, _ = looks_at_the_clock(with_options(scenario, effort="thorough"), looks + 60)

    assert (normal.stopped_by, thorough.stopped_by) == ("converged", "cancel")
    assert_valid(scenario, thorough)


@pytest.mark.slow
def test_a_thorough_search_goes_on_among_the_columns(monkeypatch):
    rounds, round_once = [], Rounding.round_once
    monkeypatch.setattr(Rounding, "round_once", lambda self: rounds.append(round_once(self)))
    all_present = corridor(trip("AB", 30), trip("AC", 25), trip("DB", 12), buses=5)
    scenario = with_options(all_present, strategy="combined", max_seconds=60)
    solved(scenario)
    wanted = 2 * len(rounds) + 3

    front = solved(
        with_options(scenario, effort="thorough"), canceled=lambda: len(rounds) >= wanted
    )

    assert front.stopped_by == "cancel"


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_thorough_search_ends_at_max_seconds_and_keeps_the_plans_it_was_given(algorithm):
    given = solved(CROWD).plans[::10][:12]
    plans = [plan.to_dict() for plan in given]
    options = {"algorithm": algorithm, "effort": "thorough", "max_seconds": 0.3}

    front = solved(with_options(CROWD, start_from_plans=plans, **options))

    # The paper's algorithms may run out of new genomes on so small a case.
    assert front.stopped_by in {"max_seconds"} | ({"converged"} if algorithm != "hybrid" else set())
    for plan in given:
        assert any(
            own.cost <= plan.cost and own.delay_minutes <= plan.delay_minutes for own in front.plans
        )


def test_one_bus_gets_no_more_work_for_a_crowd_that_it_cannot_carry():
    def work_for(passengers):
        problem = built(corridor(trip("AC", passengers), buses=1))
        with SearchPool(problem, "flexible", Stop(60), 1) as pool:
            return Budget.of(pool, rounding=False).initial

    assert work_for(5000) == work_for(50)
