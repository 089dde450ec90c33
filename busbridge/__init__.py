"""Plans the replacement buses when a metro line fails.

    front = busbridge.solve("examples/nanchang.json")
    plan = front.plans[front.compromise]
    print(plan.cost, plan.delay_minutes, plan.to_dict()["buses"])

The names in `__all__` are the whole public Python API.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from busbridge import clashes  # noqa: F401 (checks the imports below)
from busbridge.documents import Source, read_document
from solver.notices import BusbridgeError, ScenarioError

if TYPE_CHECKING:
    from solver.front import Front

__all__ = ["BusbridgeError", "ScenarioError", "evaluate", "replan", "solve", "stress"]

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
    front = search(accepted.scenario, progress=progress, canceled=canceled)
    return replace(front, warnings=(*accepted.notes, *front.warnings))


def evaluate(scenario: Source, plan: Source) -> dict[str, Any]:
    """The plan's JSON with its times, loads and figures worked out, and its `violations`."""
    from service.plans.evaluation import score

    return score(*_read_both(scenario, plan))


def replan(scenario: Source, plan: Source, changes: Source) -> dict[str, Any]:
    """The scenario of a re-plan, with the past pinned. `changes` are as the route takes them.

    Give it to `solve`, whose front then has `carry_on`, and to the next `replan`.
    """
    from service.schemas.changes import read_replan

    return read_replan(*_read_both(scenario, plan), read_document(changes)).clean


def stress(
    scenario: Source,
    plan: Source,
    *,
    days: int = 100,
    seed: int = 1,
    demand: float = 0.15,
    driving: float = 0.15,
) -> dict[str, Any]:
    """The `median` and `p90` of the plan's figures, over so many drawn days.

    `demand` and `driving` are the σ of their log-normal factors.
    """
    from service.plans.stress import stress_test
    from service.schemas.stress import read_stress

    asked = read_stress({"days": days, "seed": seed, "demand": demand, "driving": driving})
    return stress_test(*_read_both(scenario, plan), asked)


def _read_both(scenario: Source, plan: Source) -> tuple[dict[str, Any], dict[str, Any]]:
    from service.schemas import read_evaluation

    return read_evaluation({"scenario": read_document(scenario), "plan": read_document(plan)})
