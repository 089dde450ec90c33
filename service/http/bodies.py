"""A request's body, whatever its content type claims."""

import time
from contextlib import suppress
from typing import Any

from flask import Response, g, request

from service.http.problems import Refusal
from service.http.turns import take_turn
from service.schemas import TooLargeError, limits, parse_json
from service.schemas.faults import shown
from service.schemas.json_bytes import GZIP_MARK, unpack

_LARGE_BYTES = 2**20
_LARGE_ROWS = 20_000
CHUNK_BYTES = 2**16
_DISCARD_SECONDS = 5


def json_body(if_empty: Any = None) -> Any:
    raw = raw_body()
    if if_empty is not None and not raw.strip():
        return if_empty
    if len(raw) > _LARGE_BYTES or raw.startswith(GZIP_MARK):
        take_turn()
    return parse_json(raw, request.mimetype_params.get("charset"))


def take_turn_if_large(rows: int) -> None:
    """For a small request that is about to unfold so many stored rows."""
    if rows > _LARGE_ROWS and "turn" not in g:
        take_turn()


def discard_unread_body(response: Response) -> Response:
    """Takes in the rest of a refused body, once the refusal is sent.

    Many clients write a whole body before they read. If the server hung up on them instead, they
    would report a broken pipe and never see the reason.
    """
    if response.status_code < 400 or "gunicorn.socket" not in request.environ:
        return response
    stream, connection = request.environ["wsgi.input"], request.environ["gunicorn.socket"]

    @response.call_on_close
    def discard() -> None:
        deadline = time.monotonic() + _DISCARD_SECONDS
        connection.settimeout(_DISCARD_SECONDS)
        with suppress(OSError):
            while stream.read(CHUNK_BYTES) and time.monotonic() < deadline:
                pass

    return response


def content_encoding() -> str:
    encoding = request.headers.get("Content-Encoding", "").strip().lower() or "identity"
    if encoding not in ("identity", "gzip", "x-gzip", "deflate"):
        detail = f"The Content-Encoding {shown(encoding)} is not read. Use gzip, deflate or none."
        raise Refusal(415, detail, {"Accept-Encoding": "gzip, deflate"})
    return encoding


def raw_body() -> bytes:
    encoding = content_encoding()
    # Werkzeug cuts a chunked body at this length without a word, so one more byte is let in.
    request.max_content_length = limits.BODY_BYTES + 1
    raw = request.get_data(cache=False)
    if len(raw) > limits.BODY_BYTES:
        raise TooLargeError
    return raw if encoding == "identity" else unpack(raw)
