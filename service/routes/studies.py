"""Studies: one scenario under several options, each an ordinary job."""

from typing import Any

from flask import Response, g, jsonify

from service.http.bodies import json_body
from service.http.context import parts
from service.http.networks import NETWORKS
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.routes.submissions import (
    ACCEPTED_HEADERS,
    IDEMPOTENCY_KEY,
    POLL_AGAIN,
    POLL_HEADERS,
    found,
    new_job,
    sender,
)
from service.schemas import read_study
from service.schemas.networks import names_network
from service.schemas.queries import HistoryQuerySchema
from service.schemas.replies import StudyPageSchema, StudySchema
from service.schemas.studies import StudyRequestSchema
from service.store import Search, Study

blueprint = Blueprint(
    "studies", __name__, url_prefix="/v1/studies", description="A study compares options."
)


@blueprint.operation("POST", "", 429)
@blueprint.doc(parameters=[IDEMPOTENCY_KEY])
@blueprint.body(StudyRequestSchema, example=examples.STUDY)
@blueprint.response(202, StudySchema, headers=ACCEPTED_HEADERS)
def submit_study() -> Response:
    """Submit one job for each combination of the values in `vary`"""
    body = json_body()
    accepted = read_study(body, NETWORKS)
    clean, notes = accepted.clean, accepted.notes
    jobs = [new_job(clean, problem, notes, varied) for varied, problem in accepted.variants]
    by = sender(body if names_network(body["scenario"]) else None)
    study, created = parts().store.studies.submit(clean, accepted.vary, jobs, by)
    if created:
        parts().broker.announce(*(row.job_id for row in study.rows))
    response = _reply(study)
    response.status_code, response.location = 202, f"/v1/studies/{study.id}"
    return response


@blueprint.operation("GET", "")
@blueprint.query(HistoryQuerySchema)
@blueprint.response(200, StudyPageSchema)
def list_studies(query: dict[str, Any]) -> Response:
    """List studies, newest first"""
    page = parts().store.studies.find(Search(**query))
    return jsonify(items=[study.to_dict() for study in page.items], next_cursor=page.next_cursor)


@blueprint.operation("GET", "/<study_id>", 404)
@blueprint.response(200, StudySchema, headers=POLL_HEADERS)
def get_study(study_id: str) -> Response:
    """Poll a study"""
    return _reply(found(parts().store.studies.get(study_id), "study", study_id))


@blueprint.operation("POST", "/<study_id>/cancel", 404)
@blueprint.response(200, StudySchema, headers=POLL_HEADERS)
def cancel_study(study_id: str) -> Response:
    """Stop every job of a study that has not ended"""
    return _reply(found(parts().store.studies.cancel(study_id), "study", study_id))


def _reply(study: Study) -> Response:
    g.study_id = study.id
    response = jsonify(study.to_dict())
    if not study.finished:
        response.headers.update(POLL_AGAIN)
    return response
