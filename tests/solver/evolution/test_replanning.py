"""Both NSGA-II variants, from standing orders."""

from itertools import product
from random import Random

import pytest

from solver.replan import replan
from solver.scenario import STRATEGIES
from tests.solver.audit import assert_valid
from tests.solver.cases import solved, trip, with_options
from tests.solver.generated import random_changes, random_street
from tests.solver.live.cases import at, incident

QUICK = {"population": 8, "generations": 3, "max_seconds": 600}
every_search = pytest.mark.parametrize(
    ("strategy", "algorithm"), [*product(STRATEGIES, ("nsga2", "nsga2_improved"))]
)


@every_search
def test_a_replan_keeps_the_rules_and_the_past(strategy, algorithm):
    for number in range(3):
        random = Random(f"{strategy} {algorithm} {number}")
        scenario = random_street(random, strategy=strategy, algorithm=algorithm, **QUICK)
        plan = solved(scenario).plans[-1].to_dict()
        changes = random_changes(random, scenario, plan)
        changes.pop("demand", None)  # Its trips may have another way by rail.
        scenario = replan(scenario, plan, changes)

        front = solved(scenario)

        assert_valid(scenario, front)
        assert all(plan.keeps_past_of(front.carry_on) for plan in front.plans)


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga2_improved"])
@pytest.mark.parametrize("strategy", ["single", "routes", "flexible"])
def test_a_replan_carries_those_whom_the_standing_orders_leave(strategy, algorithm):
    parent = incident(options={"strategy": strategy})
    scenario = at(10, parent, demand=[trip("DA", 10, 20, 20)])

    front = solved(with_options(scenario, algorithm=algorithm, **QUICK))

    assert (front.carry_on.unserved, front.plans[0].unserved) == (10, 0)
