"""What the routes that submit jobs share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from flask import Response, g, jsonify, request

from service.http.bodies import take_turn_if_large
from service.http.context import parts
from service.http.problems import Refusal
from service.schemas import Accepted
from service.schemas.faults import shown
from service.store import Job, NewJob, Sender, varied_scenario
from solver.notices import Notice
from solver.problem import Problem
from solver.scenario import Options

T = TypeVar("T")

POLL_AGAIN = {"Retry-After": "1"}
POLL_HEADERS = {
    "Retry-After": {"description": "While it is unfinished.", "schema": {"type": "integer"}}
}
ACCEPTED_HEADERS = POLL_HEADERS | {
    "Location": {"description": "The path to poll.", "schema": {"type": "string"}}
}
IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "Any unique text. Sent again with the same body, it stores nothing new.",
    "schema": {"type": "string"},
}


def sender(body: object = None) -> Sender:
    """`body` tells a repeat where the scenario comes from stored data, which may change."""
    key = request.headers.get("Idempotency-Key", "").strip()
    return Sender(g.get("key_name"), g.request_id, key or None, body)


def new_job(
    clean: Mapping[str, Any], problem: Problem, notes: Iterable[Notice], varied: Mapping[str, Any]
) -> NewJob:
    given = varied_scenario(clean, varied).get("options", {})
    options = {key: value for key, value in given.items() if not key.startswith("start_from")}
    warnings = [warning.to_dict() for warning in (*notes, *problem.warnings)]
    return NewJob(Options.from_dict(options).to_dict(), problem.summary, warnings, varied)


def submit(accepted: Accepted, body: object = None, parent_plan_id: str | None = None) -> Response:
    """Stores a job, tells the workers, and answers 202."""
    new = new_job(accepted.clean, accepted.problem, accepted.notes, {})
    new = replace(new, parent_plan_id=parent_plan_id)
    job, created = parts().store.jobs.submit(accepted.clean, new, sender(body))
    if created:
        parts().broker.announce(job.id)
    response = job_reply(job)
    response.status_code, response.location = 202, f"/v1/jobs/{job.id}"
    return response


def job_reply(job: Job) -> Response:
    g.job_id = job.id
    response = jsonify(job.to_dict())
    if not job.finished:
        response.headers.update(POLL_AGAIN)
    return response


def scenario_of(job_id: str) -> dict[str, Any]:
    """A job's stored scenario, for a request that goes on to work with it."""
    scenario = found(parts().store.jobs.scenario(job_id), "job", job_id)
    take_turn_if_large(len(scenario["demand"]))
    return scenario


def found(record: T | None, kind: str, id_: str) -> T:
    if record is None:
        raise Refusal(404, f"There is no {kind} with the id {shown(id_)}.")
    return record
