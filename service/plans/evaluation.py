"""Scores a caller's own plan, for the route and the command alike."""

from typing import Any

from service.plans.clock import add_clock_times
from service.schemas.requests import faults_under_scenario, under_scenario
from solver.evaluate import evaluate
from solver.scenario import Scenario, orders_from_dict

UNSTORED = {"id": None, "job_id": None, "recommended": False}


def score(scenario: dict[str, Any], orders: dict[str, Any]) -> dict[str, Any]:
    """The full plan and its `violations`, from what `read_evaluation` returns."""
    with faults_under_scenario():
        plan, violations = evaluate(Scenario.from_dict(scenario), orders_from_dict(orders))
    scored = add_clock_times(plan.to_dict(), scenario.get("starts_at"))
    return UNSTORED | scored | {"violations": [under_scenario(v).to_dict() for v in violations]}
