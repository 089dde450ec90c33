"""Plans: read a stored one, publish it, test it and mend it; and score a caller's own."""

from typing import Any

from flask import Response, g, jsonify

from service.gtfs import alerts_json, alerts_pb, plan_feed
from service.http.bodies import json_body
from service.http.context import parts
from service.http.networks import NETWORKS
from service.http.stress_turns import stress_turn
from service.plans.clock import add_clock_times
from service.plans.evaluation import score
from service.plans.stress import stress_test
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.routes.submissions import ACCEPTED_HEADERS, IDEMPOTENCY_KEY, found, scenario_of, submit
from service.schemas import read_evaluation
from service.schemas.changes import ChangesSchema, read_replan
from service.schemas.plan_replies import EvaluationSchema, PlanSchema, SituationSchema, StressSchema
from service.schemas.queries import OrdersQuerySchema, SituationQuerySchema
from service.schemas.replies import JobSchema
from service.schemas.scenario import EvaluationRequestSchema
from service.schemas.stress import StressQuerySchema
from service.spreadsheets import orders_csv
from solver.notices import Notice, ScenarioError
from solver.replan import situation
from solver.stress import MAX_WORK

_BINARY = {"type": "string", "format": "binary"}
_PROTOBUF = "application/x-protobuf"

blueprint = Blueprint(
    "plans", __name__, url_prefix="/v1/plans", description="A plan gives every bus its orders."
)


@blueprint.operation("GET", "/<plan_id>", 404)
@blueprint.response(200, PlanSchema)
def get_plan(plan_id: str) -> Response:
    """Get any plan of any front"""
    return jsonify(full_plan(plan_id))


@blueprint.operation("GET", "/<plan_id>/orders.csv", 404)
@blueprint.query(OrdersQuerySchema)
@blueprint.response(200, {"type": "string"}, content_type="text/csv")
def get_orders(query: dict[str, Any], plan_id: str) -> Response:
    """Get a plan as a spreadsheet, with one row per bus and stop"""
    plan, scenario = plan_and_scenario(plan_id)
    changed = query.get("changed", False)
    if changed and "underway" not in scenario:
        detail = "This plan is no re-plan, so all its orders are new. Leave the parameter out."
        raise ScenarioError([Notice("invalid_value", detail, "/changed")])
    name = f"{'changed-' if changed else ''}orders-{plan['id']}.csv"
    return _download(orders_csv(plan, scenario, changed=changed), name, "text/csv")


@blueprint.operation("GET", "/<plan_id>/gtfs.zip", 404)
@blueprint.response(200, _BINARY, content_type="application/zip")
def get_feed(plan_id: str) -> Response:
    """Get a plan's buses as a GTFS feed

    The scenario needs `starts_at`, `agency` and the stations' positions.
    """
    plan, scenario = plan_and_scenario(plan_id)
    return _download(plan_feed(plan, scenario), f"gtfs-{plan['id']}.zip", "application/zip")


@blueprint.operation("GET", "/<plan_id>/alerts.pb", 404)
@blueprint.response(200, _BINARY, content_type=_PROTOBUF)
def get_alerts(plan_id: str) -> Response:
    """Get the closure and its buses as GTFS-Realtime Service Alerts"""
    plan, scenario = plan_and_scenario(plan_id)
    return _download(alerts_pb(plan, scenario), f"alerts-{plan['id']}.pb", _PROTOBUF)


@blueprint.operation("GET", "/<plan_id>/alerts.json", 404)
@blueprint.response(200, {"type": "object"})
def get_alerts_as_json(plan_id: str) -> Response:
    """Get the same alerts as JSON"""
    return jsonify(alerts_json(*plan_and_scenario(plan_id)))


@blueprint.operation("POST", "/<plan_id>/replan", 404, 429)
@blueprint.doc(parameters=[IDEMPOTENCY_KEY])
@blueprint.body(ChangesSchema, example=examples.CHANGES)
@blueprint.response(202, JobSchema, headers=ACCEPTED_HEADERS)
def replan_plan(plan_id: str) -> Response:
    """Plan again from now on, with the past pinned

    The job's `carry_on` says what the standing orders would give.
    """
    changes = json_body()
    plan, scenario = plan_and_scenario(plan_id)
    return submit(read_replan(scenario, plan, changes), [plan["id"], changes], plan["id"])


@blueprint.operation("GET", "/<plan_id>/situation", 404)
@blueprint.query(SituationQuerySchema)
@blueprint.response(200, SituationSchema)
def get_situation(query: dict[str, Any], plan_id: str) -> Response:
    """Get the queues and the buses as a plan expects them at a minute

    A re-plan compares its counts with these.
    """
    plan, scenario = plan_and_scenario(plan_id)
    return jsonify(situation(scenario, plan, query["minute"]))


@blueprint.operation("GET", "/<plan_id>/stress", 404)
@blueprint.query(StressQuerySchema)
@blueprint.response(200, StressSchema)
def stress_plan(query: dict[str, Any], plan_id: str) -> Response:
    """Play a plan's orders out on many drawn days

    The same query gives the same answer. Nothing is stored. Where the days are too much work,
    the 422 has the `most_days` that are not.
    """
    with stress_turn():
        plan, scenario = plan_and_scenario(plan_id)
        return jsonify(stress_test(scenario, plan, query, MAX_WORK))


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


def plan_and_scenario(plan_id: str) -> tuple[dict[str, Any], dict[str, Any]]:
    plan = full_plan(plan_id)
    return plan, scenario_of(plan["job_id"])


def _download(content: bytes, name: str, kind: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, mimetype=kind)
