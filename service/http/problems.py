"""Every error as an RFC 9457 problem, mapped in one place."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from flask import Response, g, jsonify, request
from werkzeug.exceptions import ClientDisconnected, HTTPException, MethodNotAllowed

from service.gtfs import FeedTooLarge
from service.schemas import TooLargeError, UnreadableError
from service.spreadsheets import UnpackedTooLarge, UnreadFiles
from service.store import (
    BadCursor,
    IdempotencyConflict,
    NetworkChanged,
    QueueFull,
    SchemaError,
    StoreUnavailable,
)
from solver.notices import BusbridgeError, Notice, ScenarioError
from solver.stress import TooMuchWork

MEDIA_TYPE = "application/problem+json"
RETRY_LATER = {"Retry-After": "5"}

log = logging.getLogger(__name__)


class Refusal(BusbridgeError):
    """An answer other than success. `members` are added to the problem's own."""

    def __init__(
        self, status: int, detail: str, headers: Mapping[str, str] | None = None, **members: Any
    ) -> None:
        super().__init__(detail)
        self.status, self.headers, self.members = status, headers or {}, members


def answer(error: Exception) -> Response:
    refusal = _as_refusal(error)
    response = jsonify(
        {
            "type": "about:blank",
            "title": HTTPStatus(refusal.status).phrase,
            "status": refusal.status,
            "detail": str(refusal),
            "request_id": g.request_id,
        }
        | refusal.members
    )
    response.status_code = refusal.status
    response.content_type = MEDIA_TYPE
    response.headers.update(refusal.headers)
    return response


def _as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case UnpackedTooLarge() | FeedTooLarge():
            return _with_faults(413, error.faults)
        case TooMuchWork():
            return _with_faults(422, error.faults, most_days=error.most_days)
        case UnreadFiles():
            return _with_faults(422, error.faults, readings=error.readings)
        case ScenarioError():
            return _with_faults(422, error.faults)
        case IdempotencyConflict():
            return _with_faults(422, [Notice("idempotency_conflict", str(error), "")])
        case BadCursor():
            return _with_faults(422, [Notice("invalid_value", str(error), "/cursor")])
        case TooLargeError():
            return Refusal(413, f"The body is too large. {error}")
        case UnreadableError():
            return Refusal(400, f"The body cannot be read. {error}")
        case ClientDisconnected():
            return Refusal(400, "The body cannot be read. It stopped before its end.")
        case NetworkChanged():
            return Refusal(412, str(error))
        case QueueFull():
            return Refusal(429, str(error), RETRY_LATER)
        case StoreUnavailable() | SchemaError():
            # The cause names hosts and files, so it goes to the log alone.
            log.error("%s", error, extra={"request_id": g.request_id})
            detail = "The database is down, busy or out of space. Try again shortly."
            return Refusal(503, detail, RETRY_LATER)
        case MethodNotAllowed():
            allowed = ", ".join(sorted(error.valid_methods or ()))
            return Refusal(405, f"This path takes {allowed}.", {"Allow": allowed})
        case HTTPException(code=404):
            return Refusal(404, "There is no such route. /docs lists them all.")
        case HTTPException(code=413):
            return _as_refusal(TooLargeError())
        case HTTPException(code=int(status)) if status < 500:
            return Refusal(status, error.description or "")
    log.error("%s failed", request.endpoint, exc_info=error, extra={"request_id": g.request_id})
    return Refusal(500, "The service failed. Its log has the cause, under this request_id.")


def _with_faults(status: int, faults: Sequence[Notice], **members: Any) -> Refusal:
    first = faults[0]
    detail = f"{first.pointer}: {first.detail}" if first.pointer else first.detail
    if len(faults) > 1:
        detail = f"There are {len(faults):,} faults, listed in `errors`. The first is {detail}"
    return Refusal(
        status, detail, errors=[{"pointer": ""} | fault.to_dict() for fault in faults], **members
    )
