"""An id for every request, and one log line when it is answered."""

import logging
import re
import secrets
import time

from flask import Response, g, request

_USABLE_ID = re.compile(r"[\w.:=/+-]{1,64}", re.ASCII)

log = logging.getLogger(__name__)


def begin() -> None:
    """Keeps the id that a caller or a proxy gave, so that their logs and ours can be joined."""
    given = request.environ.get("HTTP_X_REQUEST_ID", "")
    g.request_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
    g.began = time.perf_counter()


def finish(response: Response) -> Response:
    known = vars(g)
    response.headers.add("X-Request-ID", known["request_id"])
    line = {
        "method": request.method,
        "path": request.path[:200],
        "status": response.status_code,
        "milliseconds": round(1000 * (time.perf_counter() - known["began"]), 1),
    }
    for name in ("request_id", "job_id", "study_id", "key_name"):
        if name in known:
            line[name] = known[name]
    log.info("request", extra=line)
    return response
