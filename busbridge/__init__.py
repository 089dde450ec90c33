"""Plans the replacement buses when a metro line fails.

    front = busbridge.solve("examples/nanchang.json")
    plan = front.plans[front.compromise]
    print(plan.cost, plan.delay_minutes, plan.to_dict()["buses"])

The names in `__all__` are the whole public Python API.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from busbridge.documents import Source, read_document
from solver.notices import BusbridgeError, ScenarioError

if TYPE_CHECKING:
    from solver.front import Front

__all__ = ["BusbridgeError", "ScenarioError", "evaluate", "solve"]

# The solver takes a second to load, so each function imports it when it is first called.


def solve(
    scenario: Source,
    *,
    progress: Callable[[float], None] | None = None,
    canceled: Callable[[], bool] | None = None,
) -> "Front":
    """The front of a scenario, which is a dict or the path of a JSON file.

    `progress` is given the share done, from 0 to 1. Once `canceled` returns true, the search ends
    with its best front so far. Both are called often, and from any thread. Raises `ScenarioError`,
    whose `faults` list all that is wrong with the scenario.
    """
    from service.schemas import read_scenario
    from solver.solve import solve as search
    from solver.solve import warm_up

    accepted = read_scenario(read_document(scenario))
    warm_up()
    return search(accepted.scenario, progress=progress, canceled=canceled)


def evaluate(scenario: Source, plan: Source) -> dict[str, Any]:
    """The plan's JSON with its times, loads and figures worked out, and its `violations`."""
    from service.plans.evaluation import score
    from service.schemas import read_evaluation

    body = {"scenario": read_document(scenario), "plan": read_document(plan)}
    return score(*read_evaluation(body))
