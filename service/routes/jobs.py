"""Jobs: submit, list, poll, cancel, and read the result."""

from typing import Any

from flask import Response, g, jsonify

from service.http.bodies import json_body
from service.http.context import parts
from service.http.networks import NETWORKS
from service.http.problems import Refusal
from service.plans.improvement import searching_longer, starting_plans
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.routes.plans import full_plan
from service.routes.submissions import (
    ACCEPTED_HEADERS,
    IDEMPOTENCY_KEY,
    POLL_AGAIN,
    POLL_HEADERS,
    found,
    job_reply,
    scenario_of,
    submit,
)
from service.schemas import read_scenario
from service.schemas.networks import names_network
from service.schemas.plan_replies import FrontSchema, PlanSchema
from service.schemas.queries import JobsQuerySchema, PlanQuerySchema
from service.schemas.records import read
from service.schemas.replies import JobPageSchema, JobSchema
from service.schemas.scenario import ImprovementSchema, ScenarioSchema
from service.store import Job, Search, StoredFront
from solver.compromise import Limits, compromise, nearest
from solver.notices import Notice, ScenarioError
from solver.scenario import Weights

blueprint = Blueprint(
    "jobs", __name__, url_prefix="/v1/jobs", description="A job turns a scenario into plans."
)


@blueprint.operation("POST", "", 429)
@blueprint.doc(parameters=[IDEMPOTENCY_KEY])
@blueprint.body(ScenarioSchema, example=examples.SCENARIO)
@blueprint.response(202, JobSchema, headers=ACCEPTED_HEADERS)
def submit_job() -> Response:
    """Submit a scenario"""
    body = json_body()
    return submit(read_scenario(body, NETWORKS), body if names_network(body) else None)


@blueprint.operation("GET", "")
@blueprint.query(JobsQuerySchema)
@blueprint.response(200, JobPageSchema)
def list_jobs(query: dict[str, Any]) -> Response:
    """List jobs, newest first"""
    page = parts().store.jobs.find(Search(**query))
    return jsonify(items=[job.to_dict() for job in page.items], next_cursor=page.next_cursor)


@blueprint.operation("GET", "/<job_id>", 404)
@blueprint.response(200, JobSchema, headers=POLL_HEADERS)
def get_job(job_id: str) -> Response:
    """Poll a job"""
    return job_reply(_job(job_id))


@blueprint.operation("GET", "/<job_id>/scenario", 404)
@blueprint.response(200, ScenarioSchema)
def get_scenario(job_id: str) -> Response:
    """Get the scenario as it was accepted"""
    return jsonify(found(parts().store.jobs.scenario(job_id), "job", job_id))


@blueprint.operation("GET", "/<job_id>/front", 404, 409)
@blueprint.response(200, FrontSchema)
def get_front(job_id: str) -> Response:
    """Get the summaries of all the job's plans, and the lower bound"""
    return jsonify(vars(_front(_job(job_id))))


@blueprint.operation("GET", "/<job_id>/plan", 404, 409)
@blueprint.query(PlanQuerySchema)
@blueprint.response(200, PlanSchema)
def choose_plan(query: dict[str, Any], job_id: str) -> Response:
    """Get the compromise plan

    With limits, it is the compromise among the plans that fit. If none does, the 404 has the
    `nearest`.
    """
    job = _job(job_id)
    weights = _weights(job, query)
    limits = Limits(query.get("max_cost"), query.get("max_buses"), query.get("max_delay"))
    plans = _front(job).plans
    chosen = compromise(plans, weights, limits)
    if chosen is None:
        plan = plans[nearest(plans, limits)]
        detail = (
            f"No plan fits these limits. The nearest costs {plan.cost:,.2f}, uses "
            f"{plan.buses_used} buses and has a delay of {plan.delay_minutes:.2f} minutes."
        )
        raise Refusal(404, detail, nearest=plan)
    return jsonify(full_plan(plans[chosen].id if query else job.plan_id or ""))


@blueprint.operation("POST", "/<job_id>/improve", 404, 409, 429)
@blueprint.doc(parameters=[IDEMPOTENCY_KEY])
@blueprint.body(ImprovementSchema, example={"max_seconds": 120}, required=False)
@blueprint.response(202, JobSchema, headers=ACCEPTED_HEADERS)
def improve_job(job_id: str) -> Response:
    """Search longer, from the plans that a job found

    It submits the same scenario with `effort: thorough`. The first job stays as it is.
    """
    job = _job(job_id)
    options = read(ImprovementSchema(), json_body(if_empty={}))
    scenario = scenario_of(job.id)
    starts = starting_plans(_front(job).plans, full_plan)
    accepted = searching_longer(scenario, starts, options)
    return submit(accepted, [job.id, "improve", options], job.parent_plan_id)


@blueprint.operation("POST", "/<job_id>/cancel", 404)
@blueprint.response(200, JobSchema, headers=POLL_HEADERS)
def cancel_job(job_id: str) -> Response:
    """Stop a job

    A running job keeps the best front so far. One that has ended stays as it is.
    """
    return job_reply(found(parts().store.jobs.cancel(job_id), "job", job_id))


def _job(job_id: str) -> Job:
    job = found(parts().store.jobs.get(job_id), "job", job_id)
    g.job_id = job.id
    return job


def _front(job: Job) -> StoredFront:
    if job.plan_id and (front := parts().store.plans.front(job.id)):
        return front
    if not job.finished:
        raise Refusal(409, f"The job is {job.state}, and has no result yet.", POLL_AGAIN)
    cause = f"failed: {job.error['detail']}" if job.error else "was canceled before it had one."
    raise Refusal(409, f"The job has no result. It {cause}")


def _weights(job: Job, query: dict[str, Any]) -> Weights:
    own = job.options["weights"]
    weights = Weights(
        query.get("cost_weight", own["cost"]), query.get("delay_weight", own["delay"])
    )
    if not (weights.cost or weights.delay):
        detail = "Both weights are 0. Give cost_weight or delay_weight above 0."
        raise ScenarioError([Notice("invalid_value", detail, "/cost_weight")])
    return weights
