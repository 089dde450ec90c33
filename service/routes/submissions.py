"""What the routes of jobs and of studies share."""

from collections.abc import Mapping
from typing import Any, TypeVar

from flask import g, request

from service.http.problems import Refusal
from service.schemas.faults import shown
from service.store import NewJob, Sender
from solver.model.problem import Problem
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


def sender() -> Sender:
    key = request.headers.get("Idempotency-Key", "").strip()
    return Sender(g.get("key_name"), g.request_id, key or None)


def new_job(clean: Mapping[str, Any], problem: Problem, varied: Mapping[str, Any]) -> NewJob:
    options = {**clean.get("options", {}), **varied}
    options.pop("start_from", None)
    options.pop("start_from_plans", None)
    warnings = [warning.to_dict() for warning in problem.warnings]
    return NewJob(Options.from_dict(options).to_dict(), problem.summary, warnings, varied)


def found(record: T | None, kind: str, id_: str) -> T:
    if record is None:
        raise Refusal(404, f"There is no {kind} with the id {shown(id_)}.")
    return record
