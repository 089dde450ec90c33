"""An id for every request, and one log line when it is answered."""

import logging
import re
import secrets
import time

from flask import Response, g, request

_ID_HEADER = "HTTP_X_REQUEST_ID"
_USABLE_ID = re.compile(r"[\w.:=/+-]{1,64}", re.ASCII)
# These come every second from every client, and would bury the rest of the log. They are logged
# only when they fail, or bring an id to be traced by.
_ROUTINE = {
    "jobs.get_job",
    "studies.get_study",
    "operation.get_health",
    "operation.get_readiness",
    "operation.get_metrics",
}

log = logging.getLogger(__name__)


def begin() -> None:
    """Keeps the id that a caller or a proxy gave, so that their logs and ours can be joined."""
    given = request.environ.get(_ID_HEADER, "")
    g.request_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
    g.began = time.perf_counter()


def finish(response: Response) -> Response:
    response.headers.add("X-Request-ID", g.request_id)
    routine = response.status_code == 200 and request.endpoint in _ROUTINE
    level = logging.DEBUG if routine and _ID_HEADER not in request.environ else logging.INFO
    if log.isEnabledFor(level):
        line = {
            "method": request.method,
            "path": request.path[:200],
            "status": response.status_code,
            "milliseconds": round(1000 * (time.perf_counter() - g.began), 1),
        }
        ids = ("request_id", "job_id", "study_id", "key_name")
        log.log(level, "request", extra=line | {name: g.get(name) for name in ids if name in g})
    return response
