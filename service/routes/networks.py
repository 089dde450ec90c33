"""Networks: prepared once, so that an incident need only say where and when."""

from typing import Any

from flask import Response, g, jsonify, request
from marshmallow import ValidationError

from service.http.bodies import json_body, take_turn_if_large
from service.http.context import parts
from service.http.networks import NETWORKS
from service.http.problems import Refusal
from service.routes import examples
from service.routes.blueprint import Blueprint
from service.schemas import read_network
from service.schemas.faults import shown
from service.schemas.formats import NetworkName
from service.schemas.queries import NetworkQuerySchema, PageQuerySchema
from service.schemas.replies import NetworkPageSchema, NetworkSummarySchema
from service.schemas.scenario import NetworkSchema
from service.store import NetworkHead
from solver.notices import Notice, ScenarioError

blueprint = Blueprint(
    "networks",
    __name__,
    url_prefix="/v1/networks",
    description="A network is a scenario that may lack any part, kept under a name.",
)

_ETAG = {"ETag": {"description": "For `If-Match`.", "schema": {"type": "string"}}}
_CONDITIONS = [
    {"in": "header", "name": name, "description": meaning, "schema": {"type": "string"}}
    for name, meaning in {
        "If-Match": "Go ahead only if the stored network still has this `ETag`.",
        "If-None-Match": "With `*`, go ahead only if there is no such network.",
    }.items()
]


@blueprint.operation("PUT", "/<name>", 412)
@blueprint.doc(parameters=_CONDITIONS)
@blueprint.body(NetworkSchema, example=examples.NETWORK)
@blueprint.response(200, NetworkSummarySchema, description="Replaced.", headers=_ETAG)
@blueprint.alt_response(201, schema=NetworkSummarySchema, description="Stored.", headers=_ETAG)
def put_network(name: str) -> Response:
    """Store or replace a network

    A refused request leaves the stored one whole.
    """
    name = _new_name(name)
    network = read_network(json_body(), NETWORKS)
    head, created = parts().store.networks.put(
        name, network.clean, network.summary, updated_by=g.get("key_name"), only_if=_is_expected
    )
    response = jsonify(_summary(head))
    response.set_etag(head.etag)
    response.status_code = 201 if created else 200
    return response


@blueprint.operation("GET", "")
@blueprint.query(PageQuerySchema)
@blueprint.response(200, NetworkPageSchema)
def list_networks(query: dict[str, Any]) -> Response:
    """List networks, by name"""
    page = parts().store.networks.page(**query)
    return jsonify(items=[_summary(head) for head in page.items], next_cursor=page.next_cursor)


@blueprint.operation("GET", "/<name>", 404)
@blueprint.query(NetworkQuerySchema)
@blueprint.response(200, NetworkSchema, headers=_ETAG)
def get_network(query: dict[str, Any], name: str) -> Response:
    """Get a network's partial scenario"""
    network = parts().store.networks.get(name.strip())
    if network is None:
        raise _no_such(name)
    whole = query.get("demand", True)
    if whole and network.demand:
        take_turn_if_large(len(network.demand))
    response = jsonify(network.scenario() if whole else network.parts)
    response.set_etag(network.head.etag)
    return response


@blueprint.operation("DELETE", "/<name>", 404, 412)
@blueprint.doc(parameters=_CONDITIONS[:1])
@blueprint.response(204)
def delete_network(name: str) -> Response:
    """Delete a network

    Jobs that named it keep their whole scenario.
    """
    if not parts().store.networks.delete(name.strip(), only_if=_is_expected):
        raise _no_such(name)
    return Response(status=204)


def _new_name(name: str) -> str:
    try:
        return NetworkName().read(name)
    except ValidationError as error:
        detail = f"The path does not end in a network's name. {error}"
        raise ScenarioError([Notice("invalid_value", detail, "")]) from None


def _is_expected(etag: str | None) -> bool:
    """A proxy that compresses a reply marks its ETag as weak, so weak ones count too."""
    if "If-Match" in request.headers and not (etag and request.if_match.contains_weak(etag)):
        return False
    return not (etag and request.if_none_match.contains_weak(etag))


def _summary(head: NetworkHead) -> dict[str, Any]:
    when = {"updated_at": head.updated_at, "updated_by": head.updated_by}
    return {"name": head.name} | when | head.summary


def _no_such(name: str) -> Refusal:
    return Refusal(404, f"There is no network named {shown(name)}.")
