"""The commands that keep networks in a service."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import click

from busbridge.cli.client import Client, takes_key, takes_url
from busbridge.cli.files import EXISTING_FILE, STANDARD_OUTPUT, NewFile, deliver
from busbridge.cli.scenarios import load_scenario, takes_files
from busbridge.cli.terminal import console, print_notices, printable, table
from solver.notices import BusbridgeError

Json = dict[str, Any]

_COUNTED = {"stations": "station", "lines": "line", "depots": "depot", "demand": "demand row"}


@click.group()
def networks() -> None:
    """Networks that a service keeps, for incidents to name."""


@networks.command("put")
@click.argument("name")
@click.argument("scenario", type=EXISTING_FILE, required=False)
@takes_url
@takes_key
@takes_files
def put_network(name: str, scenario: Path | None, url: str, key: str | None, **files: Any) -> None:
    """Store a network, or replace the whole of it.

    SCENARIO is JSON that may lack any part. The files are laid over it. To change only some parts
    of a network, let SCENARIO name it: {"network": "NAME"}.
    """
    client, path = Client(url, key), _path(name)
    if scenario is None and not any(files.values()):
        raise click.UsageError("Give a NAME, and then a SCENARIO or files such as --gtfs FEED.")
    network = load_scenario(scenario, files, client)
    if scenario is None:
        _check_nothing_is_dropped(client, name.strip(), network)
    stored = client.put(path, network)
    counts = ", ".join(_so_many(stored["counts"][part], noun) for part, noun in _COUNTED.items())
    click.echo(f"Stored {printable(stored['name'])}: {counts}.")
    if stored["missing"]:
        click.echo(f"An incident must still bring: {', '.join(stored['missing'])}.")
    print_notices(console(stderr=True), "Warning", stored["warnings"])


@networks.command("list")
@takes_url
@takes_key
def list_networks(url: str, key: str | None) -> None:
    """List the networks, and what each lacks."""
    client = Client(url, key)
    counted = [f"{noun.capitalize()}s>" for noun in _COUNTED.values()]
    listing = table(None, "Name", *counted, "Updated (UTC)", "Missing")
    for network in _all_networks(client):
        listing.add_row(
            printable(network["name"]),
            *(f"{network['counts'][part]:,}" for part in _COUNTED),
            network["updated_at"][:16].replace("T", " "),
            ", ".join(network["missing"]),
        )
    if listing.row_count:
        console().print(listing)
    else:
        click.echo(f"There are no networks at {client.url}.", err=True)


@networks.command("show")
@click.argument("name")
@takes_url
@takes_key
@click.option("--no-demand", is_flag=True, help="Leave out the demand, which may be long.")
@click.option("-o", "--output", type=NewFile(allow_dash=True), help="Write it to this file.")
def show_network(
    name: str, url: str, key: str | None, no_demand: bool, output: Path | None
) -> None:
    """Print a network as JSON, which `put` takes again."""
    network = Client(url, key).get(_path(name) + "?demand=false" * no_demand)
    deliver(network, output or STANDARD_OUTPUT, lambda: None)


@networks.command("remove")
@click.argument("name")
@takes_url
@takes_key
def remove_network(name: str, url: str, key: str | None) -> None:
    """Delete a network. Jobs that named it keep their whole scenario."""
    Client(url, key).delete(_path(name))
    click.echo(f"Removed {printable(name)}.", err=True)


def _check_nothing_is_dropped(client: Client, name: str, network: Json) -> None:
    """Whoever gives files alone may well mean to replace only those parts."""
    old = next((each for each in _all_networks(client) if each["name"] == name), None)
    parts = (*_COUNTED, "bus", "travel")
    if old and (dropped := [p for p in parts if p not in old["missing"] and p not in network]):
        naming = json.dumps({"network": name}, ensure_ascii=False)
        raise BusbridgeError(
            f"This would replace the whole network, and drop its {', '.join(dropped)}. To keep "
            f"them, also give a SCENARIO file that says {naming}. To drop them, remove it first."
        )


def _so_many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _path(name: str) -> str:
    """Checked here, since a name with a slash would lead to another route."""
    from marshmallow import ValidationError

    from service.schemas.formats import NetworkName

    try:
        return f"/v1/networks/{quote(NetworkName().read(name), safe='')}"
    except ValidationError as error:
        raise BusbridgeError(f"NAME cannot be a network's name. {error}") from None


def _all_networks(client: Client) -> Iterator[Json]:
    page = client.get("/v1/networks")
    yield from page["items"]
    while page["next_cursor"]:
        page = client.get("/v1/networks?" + urlencode({"cursor": page["next_cursor"]}))
        yield from page["items"]
