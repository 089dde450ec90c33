"""Any text in a PostgreSQL database whose encoding is not UTF-8.

A character that the encoding lacks is stored as control characters: a mark, then its code point
in six digits. Those match no printable text, so comparing and searching work as they are. All
other characters are stored as themselves. JSON needs none of this, because it is sent as ASCII.
"""

import codecs
import re
from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.pq import Format
from psycopg.types.string import StrDumperUnknown, TextLoader

_MARK = "\x1a"
_HEX, _CONTROLS = "0123456789abcdef", "".join(map(chr, range(0x01, 0x11)))
_TO_CONTROLS, _TO_HEX = str.maketrans(_HEX, _CONTROLS), str.maketrans(_CONTROLS, _HEX)
_ESCAPE = re.compile(f"{_MARK}([{_CONTROLS}]{{6}})")
_NOT_PLAIN = re.compile(f"[{_MARK}\x80-\U0010ffff]")
# The server converts nothing in an SQL_ASCII database.
_HOLD_ANY_TEXT = ("UTF8", "SQL_ASCII")


def fit_text_to_server(connection: psycopg.Connection[Any]) -> None:
    encoding = connection.info.parameter_status("server_encoding") or "UTF8"
    if encoding in _HOLD_ANY_TEXT:
        return
    codec = _codec(encoding)

    def escape(found: re.Match[str]) -> str:
        character = found[0]
        if character != _MARK and character.encode(codec, "ignore").decode(codec) == character:
            return character
        return _MARK + f"{ord(character):06x}".translate(_TO_CONTROLS)

    class Escaping(StrDumperUnknown):
        def dump(self, obj: str) -> Buffer | None:
            return super().dump(_NOT_PLAIN.sub(escape, obj))

    connection.adapters.register_dumper(str, Escaping)
    for loader in (_Unescaping, _BinaryUnescaping):
        connection.adapters.register_loader("text", loader)


class _Unescaping(TextLoader):
    def load(self, data: Buffer) -> str:
        text = str(super().load(data))
        return _ESCAPE.sub(lambda found: chr(int(found[1].translate(_TO_HEX), 16)), text)


class _BinaryUnescaping(_Unescaping):
    format = Format.BINARY


def _codec(encoding: str) -> str:
    """Python's name for one of PostgreSQL's encodings. Each of them holds ASCII."""
    try:
        return codecs.lookup(encoding.replace("WIN", "cp").replace("KOI8", "koi8_")).name
    except LookupError:
        return "ascii"
