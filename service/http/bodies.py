"""A request's body, whatever its content type claims."""

import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from flask import Response, g, request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio import multipart

from service.http.problems import Refusal
from service.http.turns import take_turn
from service.schemas import TooLargeError, UnreadableError, limits, parse_json
from service.schemas.faults import Faults, encodable, shown
from service.schemas.json_bytes import GZIP_MARK, unpack
from service.spreadsheets import Upload

_LARGE_BYTES = 2**20
_LARGE_ROWS = 20_000
_MOST_PARTS = 100
_CHUNK_BYTES = 2**16
_DISCARD_SECONDS = 5


def json_body(if_empty: Any = None) -> Any:
    raw = _raw_body()
    if if_empty is not None and not raw.strip():
        return if_empty
    if len(raw) > _LARGE_BYTES or raw.startswith(GZIP_MARK):
        take_turn()
    return parse_json(raw, request.mimetype_params.get("charset"))


def take_turn_if_large(rows: int) -> None:
    """For a small request that is about to unfold so many stored rows."""
    if rows > _LARGE_ROWS and "turn" not in g:
        take_turn()


def uploads(names: Collection[str]) -> dict[str, Upload]:
    """The parts of a multipart body, by name. A browser sends an unused input as an empty part."""
    boundary = request.mimetype_params.get("boundary")
    if request.mimetype != "multipart/form-data" or not boundary:
        raise Refusal(415, f"Send multipart/form-data, with any of: {', '.join(names)}.")
    raw = _raw_body()
    take_turn()  # A small workbook can unpack to any size.
    try:
        sent = list(_parts(raw, boundary.encode()))
    except (ValueError, RequestEntityTooLarge):
        raise UnreadableError("It is not well-formed multipart/form-data.") from None
    found, faults = {}, Faults()
    for name, file_name, content in sent:
        if name not in names:
            faults.unknown((name,), "part", name, names)
        elif name in found:
            faults.add(
                (name,), "repeated_key", f"The part {shown(name)} is repeated. Send it once."
            )
        elif content or file_name:
            found[name] = Upload(encodable(file_name or name)[: limits.ID_LENGTH], bytes(content))
    faults.raise_any()
    return found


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
            while stream.read(_CHUNK_BYTES) and time.monotonic() < deadline:
                pass

    return response


def _parts(raw: bytes, boundary: bytes) -> Iterator[tuple[str, str, bytearray]]:
    """Name, file name and content. `request.form` would decode a field as UTF-8, with losses."""
    decoder = multipart.MultipartDecoder(boundary, 16 * _CHUNK_BYTES, max_parts=_MOST_PARTS)
    chunks = (raw[at : at + _CHUNK_BYTES] for at in range(0, len(raw), _CHUNK_BYTES))
    name, file_name, content = "", "", bytearray()
    while not isinstance(event := decoder.next_event(), multipart.Epilogue):
        if isinstance(event, multipart.NeedData):
            decoder.receive_data(next(chunks, None))
        elif isinstance(event, multipart.Field | multipart.File):
            name, file_name, content = event.name or "", getattr(event, "filename", ""), bytearray()
        elif isinstance(event, multipart.Data):
            content += event.data
            if not event.more_data:
                yield name, file_name, content


def _raw_body() -> bytes:
    encoding = request.headers.get("Content-Encoding", "").strip().lower() or "identity"
    if encoding not in ("identity", "gzip", "x-gzip", "deflate"):
        detail = f"The Content-Encoding {shown(encoding)} is not read. Use gzip, deflate or none."
        raise Refusal(415, detail, {"Accept-Encoding": "gzip, deflate"})
    # Werkzeug cuts a chunked body at this length without a word, so one more byte is let in.
    request.max_content_length = limits.BODY_BYTES + 1
    raw = request.get_data(cache=False)
    if len(raw) > limits.BODY_BYTES:
        raise TooLargeError
    return raw if encoding == "identity" else unpack(raw)
