from concurrent.futures import ThreadPoolExecutor
from random import Random

import numpy as np
import pytest

from benchmarks.cases import paper_like
from benchmarks.integer_program import integer_front
from solver.local_search.archive import shortfalls
from solver.local_search.pool import SearchPool
from solver.relaxation.bound import relax
from solver.relaxation.rounding import Rounding
from solver.stop import Stop
from tests.solver.cases import built, points_of, solved
from tests.solver.generated import random_scenario


@pytest.mark.parametrize("strategy", ["single", "combined"])
@pytest.mark.parametrize("number", range(12))
def test_the_search_among_columns_scores_a_plan_as_the_timetable_does(strategy, number):
    random, relaxation, stop = Random(f"columns {strategy} {number}"), None, Stop(1e6)
    while not relaxation:
        problem = built(random_scenario(random, timed=False, strategy=strategy))
        relaxation = problem.passengers and relax(problem, strategy, stop)
    with SearchPool(problem, strategy, stop, threads=1) as pool:
        rounding = Rounding(pool, relaxation, np.random.default_rng(number))
        for _ in range(3):
            rounding.round_once()
        claimed = rounding._found.plans
        [scored] = pool.map(rounding._score, [[plan.solution for plan in claimed]])
    for mine, true in zip(claimed, scored, strict=True):
        assert (mine.unserved, mine.buses) == (true.unserved, true.buses)
        assert (mine.cost, mine.delay_sum) == pytest.approx((true.cost, true.delay_sum), abs=1e-3)


@pytest.mark.slow
def test_buses_pass_between_flows_where_the_time_limit_is_tight():
    case = paper_like(25) | {"options": {"strategy": "single", "max_seconds": 600}}
    with ThreadPoolExecutor(1) as thread:
        best = thread.submit(integer_front, built(case)).result()
    assert shortfalls(np.array(points_of(solved(case))), best[:, :2]).max() < 0.003
