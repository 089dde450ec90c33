"""Plans: any stored one by its id, and the score of a caller's own."""

from typing import Any

from flask import Response, g, jsonify

from service.http.bodies import json_body
from service.http.context import parts
from service.http.networks import NETWORKS
from service.plans.clock import add_clock_times
from service.plans.evaluation import score
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.routes.submissions import found
from service.schemas import read_evaluation
from service.schemas.plan_replies import EvaluationSchema, PlanSchema
from service.schemas.scenario import EvaluationRequestSchema
from service.spreadsheets import orders_csv

blueprint = Blueprint(
    "plans", __name__, url_prefix="/v1/plans", description="A plan gives every bus its orders."
)


@blueprint.operation("GET", "/<plan_id>", 404)
@blueprint.response(200, PlanSchema)
def get_plan(plan_id: str) -> Response:
    """Get any plan of any front"""
    return jsonify(full_plan(plan_id))


@blueprint.operation("GET", "/<plan_id>/orders.csv", 404)
@blueprint.response(200, {"type": "string"}, content_type="text/csv")
def get_orders(plan_id: str) -> Response:
    """Get a plan as a spreadsheet, with one row per bus and stop"""
    plan = full_plan(plan_id)
    scenario = found(parts().store.jobs.scenario(plan["job_id"]), "job", plan["job_id"])
    disposition = f'attachment; filename="orders-{plan["id"]}.csv"'
    headers = {"Content-Disposition": disposition}
    return Response(orders_csv(plan, scenario), headers=headers, mimetype="text/csv")


@blueprint.operation("POST", "/evaluate")
@blueprint.body(EvaluationRequestSchema, example=examples.EVALUATION)
@blueprint.response(200, EvaluationSchema)
def evaluate_plan() -> Response:
    """Score a plan of your own, and list the rules that it breaks

    The plan needs only depots and stations. A plan from this service is valid input too: its
    times and loads are worked out anew. Nothing is stored.
    """
    return jsonify(score(*read_evaluation(json_body(), NETWORKS)))


def full_plan(plan_id: str) -> dict[str, Any]:
    plan, starts_at = found(parts().store.plans.get(plan_id), "plan", plan_id)
    g.job_id = plan["job_id"]
    return add_clock_times(plan, starts_at)
