"""A stress test's answer, for the route and the Python API alike."""

from typing import Any

from service.schemas.stress import DEFAULTS
from solver.scenario import Scenario, orders_from_dict
from solver.stress import stress

Json = dict[str, Any]


def stress_test(scenario: Json, plan: Json, asked: Json, max_work: int | None = None) -> Json:
    """The bands, after the parameters that gave them."""
    parameters: Json = DEFAULTS | asked
    orders = orders_from_dict(plan)
    return parameters | stress(
        Scenario.from_dict(scenario), orders, **parameters, max_work=max_work
    )
