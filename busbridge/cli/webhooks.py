"""The commands that name the receivers of webhooks. Like `keys`, they work on the database."""

from typing import TYPE_CHECKING

import click
from rich.cells import cell_len, set_cell_size

from busbridge.cli.services import migrated_store
from busbridge.cli.terminal import printable

if TYPE_CHECKING:
    from service.store import Receiver


@click.group()
def webhooks() -> None:
    """Receivers that are told when a job or a study ends."""


@webhooks.command("add")
@click.argument("name")
@click.argument("url")
def add_receiver(name: str, url: str) -> None:
    """Add a receiver, and print its signing secret once."""
    with migrated_store() as store:
        click.echo(store.receivers.add(name, url))
        click.echo(f"Added to {store.database.name}. The secret is not shown again.", err=True)


@webhooks.command("list")
def list_receivers() -> None:
    """List the receivers, and how their deliveries stand."""
    with migrated_store() as store:
        found = store.receivers.all()
        if not found:
            click.echo(f"There are no receivers in {store.database.name}.", err=True)
    width = max((cell_len(receiver.name) for receiver in found), default=0)
    for receiver in found:
        click.echo(f"{set_cell_size(receiver.name, width)}  {receiver.url}  {_standing(receiver)}")


@webhooks.command("remove")
@click.argument("name")
def remove_receiver(name: str) -> None:
    """Remove a receiver, with the events that it has not taken yet."""
    with migrated_store() as store:
        dropped = store.receivers.remove(name)
    also = f", and {dropped:,} undelivered event{'s' * (dropped > 1)}" if dropped else ""
    click.echo(f"Removed {name}{also}.", err=True)


def _standing(receiver: "Receiver") -> str:
    parts = [f"{receiver.undelivered:,} undelivered"]
    if receiver.delivered_at:
        parts.append(f"last delivery {receiver.delivered_at:%Y-%m-%d %H:%M} UTC")
    if receiver.last_error:
        parts.append(f"last attempt failed: {printable(receiver.last_error)}")
    return "; ".join(parts)
