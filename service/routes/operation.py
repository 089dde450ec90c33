"""Routes for operators: alive, ready, and metrics. None needs a key."""

from flask import Response, jsonify

from service.http import metrics
from service.http.context import parts
from service.http.problems import RETRY_LATER, Refusal
from service.routes.blueprint import Blueprint
from service.schemas.replies import HealthSchema, ReadinessSchema
from service.store import StoreUnavailable

blueprint = Blueprint("operation", __name__, description="For probes and monitoring.")


@blueprint.operation("GET", "/healthz")
@blueprint.response(200, HealthSchema)
def get_health() -> Response:
    """See that this process answers"""
    return jsonify(status="ok")


@blueprint.operation("GET", "/readyz", 503)
@blueprint.response(200, ReadinessSchema)
def get_readiness() -> Response:
    """See that the database and the broker answer, and that a worker is alive"""
    try:
        database, workers = True, parts().store.workers.alive()
    except StoreUnavailable:
        database, workers = False, 0
    broker = parts().broker.reachable()
    causes = {
        "The database cannot be used.": not database,
        "The broker cannot be reached, or takes no messages.": not broker,
        "No worker is alive.": database and not workers,
    }
    if detail := " ".join(cause for cause, holds in causes.items() if holds):
        raise Refusal(503, detail, RETRY_LATER, database=database, broker=broker, workers=workers)
    return jsonify(status="ok", database=database, broker=broker, workers=workers)


@blueprint.operation("GET", "/metrics", 503)
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
def get_metrics() -> Response:
    """Get the whole service's metrics, for Prometheus"""
    return Response(metrics.exposition(parts().store), content_type=metrics.MEDIA_TYPE)
