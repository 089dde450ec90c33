"""A multipart body, read as a stream."""

import io
import logging
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio import multipart

from service.http.bodies import CHUNK_BYTES, content_encoding, raw_body
from service.http.problems import RETRY_LATER, Refusal
from service.http.turns import take_turn
from service.schemas import TooLargeError, UnreadableError, limits
from service.schemas.faults import Faults, encodable, shown

_MOST_PARTS = 100
_IN_MEMORY_BYTES = 2**20

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Part:
    name: str
    file_name: str
    file: IO[bytes]


@contextmanager
def uploads(names: Collection[str], large: Mapping[str, int]) -> Iterator[dict[str, Part]]:
    """The parts by name. Those in `large` have a size limit of their own, and wait on disk."""
    boundary = request.mimetype_params.get("boundary")
    if request.mimetype != "multipart/form-data" or not boundary:
        raise Refusal(415, f"Send multipart/form-data, with any of: {', '.join(names)}.")
    with ExitStack() as files:
        sent = _receive(boundary.encode(), large, files)
        take_turn()  # A small workbook can unpack to any size.
        yield _by_name(sent, names)


def _receive(boundary: bytes, large: Mapping[str, int], files: ExitStack) -> list[Part]:
    parts: list[Part] = []
    room = dict(large)
    shared_room = limits.BODY_BYTES
    for event in _events(boundary, limits.BODY_BYTES + sum(large.values())):
        if isinstance(event, multipart.Field | multipart.File):
            name = event.name or ""
            file = _new_file(on_disk=name in large)
            parts.append(Part(name, getattr(event, "filename", ""), files.enter_context(file)))
        elif isinstance(event, multipart.Data):
            if (name := parts[-1].name) in large:
                room[name] -= len(event.data)
                if room[name] < 0:
                    raise Refusal(
                        413, f"The part {name} is over {large[name] >> 20} MB, its limit."
                    )
            elif (shared_room := shared_room - len(event.data)) < 0:
                raise TooLargeError
            _write(parts[-1], event.data)
    return parts


def _events(boundary: bytes, most: int) -> Iterator[multipart.Event]:
    """`request.form` would decode a field as UTF-8, with losses."""
    decoder = multipart.MultipartDecoder(boundary, 16 * CHUNK_BYTES, max_parts=_MOST_PARTS)
    chunks = _chunks(most)
    try:
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(next(chunks, None))
            else:
                yield event
    except (ValueError, RequestEntityTooLarge):
        raise UnreadableError("It is not well-formed multipart/form-data.") from None


def _chunks(most: int) -> Iterator[bytes]:
    if content_encoding() != "identity":
        yield from iter(partial(io.BytesIO(raw_body()).read, CHUNK_BYTES), b"")
        return
    # With a limit, Werkzeug also turns a stalled or broken connection into its own error.
    request.max_content_length = most + 1
    received = 0
    while max(received, request.content_length or 0) <= most:
        if not (chunk := request.stream.read(CHUNK_BYTES)):
            return
        received += len(chunk)
        yield chunk
    shared = limits.BODY_BYTES >> 20
    detail = f"The limit is {(most >> 20) - shared} MB for a feed, and {shared} MB for all else."
    raise Refusal(413, f"The body is too large. {detail}")


def _new_file(on_disk: bool) -> IO[bytes]:
    return tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) if on_disk else io.BytesIO()


def _write(part: Part, data: bytes) -> None:
    try:
        part.file.write(data)
        part.file.flush()
    except OSError as error:
        log.error("An upload cannot be kept in the folder for temporary files: %s", error)
        detail = "The service has no room for this upload among its temporary files."
        raise Refusal(503, detail, RETRY_LATER) from None


def _by_name(sent: list[Part], names: Collection[str]) -> dict[str, Part]:
    """A browser sends an unused input as an empty part."""
    found, faults = {}, Faults()
    for part in sent:
        if (name := part.name) not in names:
            faults.unknown((name,), "part", name, names)
        elif name in found:
            detail = f"The part {shown(name)} is repeated. Send it once."
            faults.add((name,), "repeated_key", detail)
        elif part.file.tell() or part.file_name:
            part.file.seek(0)
            file_name = encodable(part.file_name or name)[: limits.ID_LENGTH]
            found[name] = Part(name, file_name, part.file)
    faults.raise_any()
    return found
