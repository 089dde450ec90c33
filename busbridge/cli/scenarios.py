"""A command's scenario: its JSON, the files that replace its parts, and flags for its options."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

import click

from busbridge.cli.files import EXISTING_FILE, Command
from busbridge.cli.readings import print_readings, print_warnings
from busbridge.cli.terminal import console
from busbridge.documents import read_bytes, read_document
from solver.notices import BusbridgeError
from solver.scenario import EFFORTS, STRATEGIES

if TYPE_CHECKING:
    from busbridge.cli.client import Client
    from service.importing import Feed

Json = dict[str, Any]

_FEED = "Stations and lines from a GTFS feed: its zip, or its folder."
_TABLES = {
    "demand": "Trips between stations, as a list or a matrix.",
    "stations": "Stations, and with line and order columns, the lines.",
    "depots": "Depots and their buses.",
    "km": "Road distances, as a list or a matrix.",
    "minutes": "Driving times, as a list or a matrix.",
}
_READINGS = {
    "gtfs": """Which routes to read, such as '{"routes": ["M1"]}'.""",
    "demand": """How to read it, such as '{"columns": {"passengers": "AM"}}'.""",
}
# Each flag, its key in the scenario's options, its type and its meaning.
_OPTIONS: tuple[tuple[str, str, Any, str], ...] = (
    ("--strategy", "strategy", click.Choice(STRATEGIES), "routes keeps to a few signed routes."),
    ("--max-routes", "max_routes", int, "The most routes. It implies --strategy routes."),
    ("--max-wait", "max_wait_minutes", float, "The most minutes that anybody should wait."),
    ("--effort", "effort", click.Choice(EFFORTS), "thorough searches until --max-seconds."),
    ("--max-seconds", "max_seconds", float, "How long the search may take."),
)


class _Reading(click.ParamType):
    """JSON; or the name of a file of it, since not every shell lets quotation marks through."""

    name = "json"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from service.schemas import parse_json

        try:
            if value.lower().endswith(".json"):
                return read_document(value)
            return parse_json(value.encode(errors="surrogateescape"))
        except BusbridgeError as error:
            self.fail(f"{error} Give JSON in single quotes, or a .json file.", param, ctx)


def takes_files(command: Command) -> Command:
    """Adds a flag for each file that can replace a part of a scenario, and one for its reading."""
    for kind in reversed(("gtfs", *_TABLES)):
        meaning = _READINGS.get(kind, "How to read it.")
        command = click.option(f"--{kind}-reading", type=_Reading(), help=meaning)(command)
        if kind == "gtfs":
            flag = click.option("--gtfs", type=click.Path(exists=True, path_type=Path), help=_FEED)
        else:
            meaning = f"{_TABLES[kind]} CSV or xlsx."
            flag = click.option(f"--{kind}", type=EXISTING_FILE, help=meaning)
        command = flag(command)
    return command


def takes_scenario(command: Command) -> Command:
    return click.argument("scenario", type=EXISTING_FILE)(takes_files(command))


def takes_options(command: Command) -> Command:
    """Adds flags that overrule the scenario's options."""
    for flag, key, kind, meaning in reversed(_OPTIONS):
        command = click.option(flag, key, type=kind, help=meaning)(command)
    return command


def load_scenario(
    path: Path | None, flags: Mapping[str, Any], client: "Client | None" = None
) -> Any:
    """The scenario's JSON with the flags' files and options merged in. It is not checked yet.

    The `client` is asked for the stations of a network that the scenario names.
    """
    document = {} if path is None else read_document(path)
    for kind in ("gtfs", *_TABLES):
        if flags.get(f"{kind}_reading") is not None and not flags.get(kind):
            raise click.UsageError(f"--{kind}-reading says how to read --{kind}. Give that too.")
    if any(flags.get(kind) for kind in ("gtfs", *_TABLES)):
        document = _with_files(document, flags, client)
    options = {key: flags[key] for _, key, _, _ in _OPTIONS if flags.get(key) is not None}
    if "max_routes" in options:
        options.setdefault("strategy", "routes")
    if options and isinstance(document, dict):
        own = document.get("options")
        if own is None or isinstance(own, dict):
            return document | {"options": (own or {}) | options}
    return document


def _with_files(document: Any, flags: Mapping[str, Any], client: "Client | None") -> Json:
    from service.importing import import_files
    from service.schemas import read_draft
    from service.schemas.networks import names_network
    from service.spreadsheets import Upload

    named = {}
    if client and names_network(document):
        named = {"network": document["network"]}
        network = client.get(f"/v1/networks/{quote(str(named['network']), safe='')}?demand=false")
        places = {key: network[key] for key in ("stations", "lines", "depots") if key in network}
        document = places | {key: value for key, value in document.items() if key != "network"}
    draft = read_draft(document)
    tables = {k: Upload(flags[k].name, read_bytes(flags[k])) for k in _TABLES if flags.get(k)}
    told = {k: v for k in ("gtfs", *_TABLES) if (v := flags.get(f"{k}_reading")) is not None}
    with ExitStack() as stack:
        feed = _open_feed(flags["gtfs"], stack) if flags.get("gtfs") else None
        imported = import_files(draft, tables, told, feed)
    out = console(stderr=True)
    print_readings(out, imported.readings, feed.name if feed else "")
    print_warnings(out, imported.warnings)
    return named | imported.scenario


def _open_feed(path: Path, stack: ExitStack) -> "Feed":
    from service.gtfs import zip_folder
    from service.importing import Feed

    try:
        content = zip_folder(path) if path.is_dir() else stack.enter_context(path.open("rb"))
    except OSError as error:
        raise BusbridgeError(f"{path}: {error.strerror}.") from None
    return Feed(path.resolve().name, content)
