"""The files that commands write, and the flags that name them."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from solver.notices import BusbridgeError

Command = Callable[..., Any]

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
STANDARD_OUTPUT = Path("-")


class NewFile(click.Path):
    """A file to write. Its folder is checked now, not after a minute of solving."""

    def __init__(self, *, allow_dash: bool = False) -> None:
        super().__init__(dir_okay=False, writable=True, allow_dash=allow_dash, path_type=Path)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        path = Path(os.fsdecode(super().convert(value, param, ctx)))
        if path != STANDARD_OUTPUT and not path.exists():
            if not path.parent.is_dir():
                self.fail(f"The folder {path.parent} does not exist.", param, ctx)
            if not os.access(path.parent, os.W_OK):
                self.fail(f"The folder {path.parent} is not writable.", param, ctx)
        return path


def takes_output(what: str) -> Callable[[Command], Command]:
    meaning = f"Write {what} as JSON. With -, print that in place of the tables."
    return click.option("-o", "--output", type=NewFile(allow_dash=True), help=meaning)


def deliver(result: Mapping[str, Any], output: Path | None, show: Callable[[], None]) -> bool:
    """Writes the file, and shows the tables even if that fails. False if JSON took their place."""
    text = (json.dumps(result, ensure_ascii=False, indent=1) + "\n").encode() if output else b""
    if output == STANDARD_OUTPUT:
        click.echo(text, nl=False)
        return False
    try:
        if output:
            write_file(output, text)
    finally:
        show()
    return True


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise BusbridgeError(f"{path} cannot be written: {error.strerror}.") from None
