"""Scenarios before they are jobs: check one, or build one from files."""

from typing import Any

from flask import Response, jsonify

from service import importing
from service.gtfs import FEED_BYTES
from service.http.bodies import json_body
from service.http.networks import NETWORKS
from service.http.uploads import Part, uploads
from service.importing import Feed
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.schemas import TooLargeError, UnreadableError, parse_json, read_draft, read_scenario
from service.schemas.replies import ImportSchema, ValidationSchema
from service.schemas.scenario import ScenarioSchema
from service.spreadsheets import KINDS, Upload

blueprint = Blueprint(
    "scenarios", __name__, url_prefix="/v1/scenarios", description="These routes store nothing."
)

_FILES = ("gtfs", *KINDS)
_PARTS = {name: {"type": "string", "format": "binary"} for name in ("scenario", *_FILES)} | {
    f"{kind}_reading": {"type": "string", "description": f"JSON that says how to read `{kind}`."}
    for kind in _FILES
}
_FORM = {"type": "object", "properties": _PARTS, "additionalProperties": False}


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
    """Merge a GTFS feed and tables into a scenario

    `scenario` is JSON, and may be incomplete or absent. `gtfs` is a feed's zip, and the other
    files are CSV or xlsx. `readings` says how each was read, and a `FILE_reading` says otherwise.
    """
    with uploads(_PARTS, {"gtfs": FEED_BYTES}) as sent:
        draft = read_draft(_json_in(sent["scenario"]), NETWORKS) if "scenario" in sent else {}
        tables = {k: Upload(p.file_name, p.file.read()) for k, p in sent.items() if k in KINDS}
        told = {k: _json_in(sent[f"{k}_reading"]) for k in _FILES if f"{k}_reading" in sent}
        feed = Feed(sent["gtfs"].file_name, sent["gtfs"].file) if "gtfs" in sent else None
        imported = importing.import_files(draft, tables, told, feed)
    warnings = [warning.to_dict() for warning in imported.warnings]
    return jsonify(scenario=imported.scenario, warnings=warnings, readings=imported.readings)


def _json_in(part: Part) -> Any:
    try:
        return parse_json(part.file.read())
    except TooLargeError:
        raise
    except UnreadableError as error:
        raise UnreadableError(f"In the part {part.name}: {error}") from None
