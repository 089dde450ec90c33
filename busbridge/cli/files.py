"""The files that commands read and write, and the flags that name them."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from busbridge.cli.terminal import console, print_notices
from busbridge.documents import read_bytes, read_document
from solver.notices import BusbridgeError

Command = Callable[..., Any]

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
STANDARD_OUTPUT = Path("-")
_SPREADSHEETS = {
    "demand": "Trips between stations, as rows or a matrix.",
    "stations": "Stations, and with line and order columns, the lines.",
    "depots": "Depots and their buses.",
    "km": "Road distances, as rows or a matrix.",
    "minutes": "Driving times, as rows or a matrix.",
}


def takes_scenario(command: Command) -> Command:
    """Adds the SCENARIO argument, and a flag for each part that a spreadsheet can replace."""
    for kind, meaning in reversed(_SPREADSHEETS.items()):
        flag = click.option(f"--{kind}", type=EXISTING_FILE, help=f"{meaning} CSV or xlsx.")
        command = flag(command)
    return click.argument("scenario", type=EXISTING_FILE)(command)


def load_scenario(path: Path, spreadsheets: Mapping[str, Path | None]) -> Any:
    """The scenario's JSON with the spreadsheets merged in. It is not checked yet."""
    document = read_document(path)
    given = {kind: file for kind, file in spreadsheets.items() if file}
    if not given:
        return document
    from service.schemas import read_draft
    from service.spreadsheets import Upload, merge_files

    uploads = {kind: Upload(file.name, read_bytes(file)) for kind, file in given.items()}
    merged, warnings = merge_files(read_draft(document), uploads)
    print_notices(console(stderr=True), "Warning", (warning.to_dict() for warning in warnings))
    return merged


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
            output.write_bytes(text)
    except OSError as error:
        raise BusbridgeError(f"{output} cannot be written: {error.strerror}.") from None
    finally:
        show()
    return True
