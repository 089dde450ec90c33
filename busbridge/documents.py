"""Scenarios and plans from files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solver.notices import BusbridgeError

Source = Mapping[str, Any] | str | os.PathLike[str]


def read_document(source: Source) -> Any:
    """The JSON in a file. What is not a path is taken as already read."""
    from service.schemas import UnreadableError, parse_json

    if not isinstance(source, str | os.PathLike):
        return source
    try:
        return parse_json(read_bytes(Path(source)))
    except UnreadableError as error:
        raise UnreadableError(f"{os.fspath(source)}: {error}") from None


def read_bytes(path: Path) -> bytes:
    from service.schemas import TooLargeError, limits

    try:
        with path.expanduser().open("rb") as file:
            content = file.read(limits.BODY_BYTES + 1)
    except OSError as error:
        raise BusbridgeError(f"{str(path)[:200]}: {error.strerror}.") from None
    if len(content) > limits.BODY_BYTES:
        raise BusbridgeError(f"{path}: {TooLargeError()}")
    return content
