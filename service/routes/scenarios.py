"""Scenarios before they are jobs: check one, or build one from files."""

from flask import Response, jsonify

from service.http.bodies import json_body, uploads
from service.http.networks import NETWORKS
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.schemas import parse_json, read_draft, read_scenario
from service.schemas.replies import ImportSchema, ValidationSchema
from service.schemas.scenario import ScenarioSchema
from service.spreadsheets import KINDS, merge_files

blueprint = Blueprint(
    "scenarios", __name__, url_prefix="/v1/scenarios", description="These routes store nothing."
)

_PARTS = ("scenario", *KINDS)
_FORM = {
    "type": "object",
    "properties": {name: {"type": "string", "format": "binary"} for name in _PARTS},
    "additionalProperties": False,
}


@blueprint.operation("POST", "/validate")
@blueprint.body(ScenarioSchema, example=examples.SCENARIO)
@blueprint.response(200, ValidationSchema)
def validate_scenario() -> Response:
    """Check a scenario, and see how it is understood"""
    accepted = read_scenario(json_body(), NETWORKS)
    warnings = [warning.to_dict() for warning in accepted.warnings]
    return jsonify(summary=accepted.problem.summary, warnings=warnings)


@blueprint.operation("POST", "/import")
@blueprint.body(_FORM, "multipart/form-data")
@blueprint.response(200, ImportSchema)
def import_files() -> Response:
    """Merge spreadsheets into a scenario

    `scenario` is JSON, and may be incomplete or absent. The other parts are CSV or xlsx.
    """
    files = uploads(_PARTS)
    draft = (
        read_draft(parse_json(files.pop("scenario").content), NETWORKS)
        if "scenario" in files
        else {}
    )
    scenario, warnings = merge_files(draft, files)
    return jsonify(scenario=scenario, warnings=[warning.to_dict() for warning in warnings])
