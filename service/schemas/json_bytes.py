"""Bytes to JSON values, in bounded time and memory."""

import codecs
import json
import re
import zlib
from collections import Counter
from typing import Any

import numpy as np

from service.schemas import limits
from solver.notices import BusbridgeError, Notice, ScenarioError

GZIP_MARK = b"\x1f\x8b"
_CODE_PAGES = ("big5", "cp", "euc", "gb", "iso8859", "koi8", "shift_jis")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_HINTS = {
    "'": "Put text in double quotes.",
    "“": "Put text in straight double quotes.",
    "/": "JSON has no comments.",
    "#": "JSON has no comments.",
    "}": "Remove any comma before the closing bracket.",
    "]": "Remove any comma before the closing bracket.",
}
# What curl sends for `-F part=@FILE`, and for a file's name with the @ forgotten or not heeded.
_NOT_THE_FILE = re.compile(r"--|@|[^\n{}]{1,300}\.json\s*\Z")


class UnreadableError(BusbridgeError):
    """The bytes are not JSON."""


class TooLargeError(UnreadableError):
    def __init__(self) -> None:
        super().__init__(f"The size limit is {limits.BODY_BYTES >> 20} MB, packed or unpacked.")


class WithRepeatedKeys(dict[str, Any]):
    """An object that gave some key twice, marked so that the fault gets its pointer later."""

    repeated: list[str]


def parse_json(raw: bytes, charset: str | None = None) -> Any:
    """The value in `raw`, which may be gzipped, and in UTF-8, -16, -32 or the declared charset."""
    if len(raw) > limits.BODY_BYTES:
        raise TooLargeError
    text = _decode(unpack(raw) if raw.startswith(GZIP_MARK) else raw, charset)
    if not text or text.isspace():
        raise UnreadableError("It is empty. Expected a JSON object.")
    _check_structure(text)
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        hint = _hint(text, error.pos)
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise UnreadableError(f"Not valid JSON at {where}: {cause}. {hint}".strip()) from None
    except ValueError:
        raise UnreadableError("A number has thousands of digits. Use a shorter one.") from None


def unpack(packed: bytes) -> bytes:
    """Undoes gzip or deflate, and stops as soon as the result is too large."""
    stream = zlib.decompressobj(zlib.MAX_WBITS | 32)
    try:
        raw = stream.decompress(packed, limits.BODY_BYTES + 1)
    except zlib.error as error:
        raise UnreadableError(f"It cannot be unpacked as gzip or deflate: {error}.") from None
    if len(raw) > limits.BODY_BYTES:
        raise TooLargeError
    if not stream.eof or stream.unused_data.strip(b"\0"):
        raise UnreadableError("The packed data is cut short, or is more than one gzip stream.")
    return raw


def _hint(text: str, position: int) -> str:
    if _NOT_THE_FILE.match(text):
        return "Send the JSON itself; with curl, use --data-binary @FILE."
    return _HINTS.get(text[position : position + 1], "")


def _decode(raw: bytes, charset: str | None) -> str:
    encoding = json.detect_encoding(raw)
    try:
        return raw.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
    try:
        if charset and codecs.lookup(charset).name.startswith(_CODE_PAGES):
            return raw.decode(charset)
    except (LookupError, ValueError):
        pass
    name = encoding.upper().removesuffix("-SIG")
    raise UnreadableError(f"Line {line} is not valid {name} text. Save the JSON as UTF-8.")


def _check_structure(text: str) -> None:
    """Counts the brackets outside strings, before the parser can spend stack or memory on them."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)][: 2 * limits.CONTAINERS + 1]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    if np.cumsum(opens.astype(np.int8) * 2 - 1, dtype=np.int32).max(initial=0) > limits.NESTING:
        raise UnreadableError(f"It is nested too deeply. The limit is {limits.NESTING} levels.")
    if np.count_nonzero(opens) > limits.CONTAINERS:
        detail = f"There are too many objects and lists. The limit is {limits.CONTAINERS:,} in all."
        raise ScenarioError([Notice("too_many", detail, "")])


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    marked = WithRepeatedKeys(members)
    marked.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
    return marked
