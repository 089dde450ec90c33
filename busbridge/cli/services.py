"""The commands that run and administer the service.

Each imports what it needs when it runs, so that `--help` and the other commands start quickly.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

import click
from rich.cells import cell_len, set_cell_size

if TYPE_CHECKING:
    from service.store import Store

concurrency_option = click.option(
    "--concurrency",
    type=click.IntRange(1, 256),
    default=1,
    show_default=True,
    metavar="N",
    help="Jobs solved at once, each in its own process. They share the cores.",
)


def api_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option("--host", default="127.0.0.1", show_default=True, help="Where to listen."),
        click.option(
            "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, metavar="PORT"
        ),
        click.option(
            "--allow-keyless",
            is_flag=True,
            help="Listen beyond loopback although no API key was ever added.",
        ),
        click.option(
            "--processes",
            type=click.IntRange(1, 256),
            default=2,
            show_default=True,
            metavar="N",
            help="Processes that answer requests.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@api_options
@concurrency_option
def serve(**options: Any) -> None:
    """Migrate, then run the API and a worker. Either is restarted if it dies."""
    from busbridge.processes import startup

    startup.serve(**options)


@click.command()
@api_options
def api(**options: Any) -> None:
    """Run the API alone."""
    from busbridge.processes import startup

    startup.api(**options)


@click.command()
@concurrency_option
@click.option(
    "--check", is_flag=True, help="Start nothing; succeed if a worker on this host is alive."
)
def worker(concurrency: int, check: bool) -> None:
    """Run a worker alone."""
    from busbridge.processes import startup

    if not check:
        startup.worker(concurrency)
    elif not startup.worker_is_alive():
        raise click.ClickException("No worker on this host has reported within the last lease.")


@click.command()
def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    with migrated_store(upgrade=True) as store:
        click.echo(f"The database is up to date: {store.database.name}")


@click.group()
def keys() -> None:
    """API keys. Once one is added, every /v1 route needs one."""


@keys.command("add")
@click.argument("name")
@click.option(
    "--read-only", is_flag=True, help="The key may read, but not submit, cancel or store."
)
def add_key(name: str, read_only: bool) -> None:
    """Add a key, and print it once."""
    with migrated_store() as store:
        click.echo(store.keys.add(name, read_only=read_only))
        click.echo(f"Added to {store.database.name}. The key cannot be shown again.", err=True)


@keys.command("list")
def list_keys() -> None:
    """List the keys' names. The keys themselves are not stored."""
    with migrated_store() as store:
        found = store.keys.all()
        if not found:
            click.echo(f"There are no keys in {store.database.name}.", err=True)
    width = max((cell_len(key.name) for key in found), default=0)
    for key in found:
        access = "read-only" if key.read_only else "full"
        revoked = f"  revoked {key.revoked_at:%Y-%m-%d %H:%M} UTC" if key.revoked_at else ""
        added = f"added {key.created_at:%Y-%m-%d %H:%M} UTC"
        click.echo(f"{set_cell_size(key.name, width)}  {access:9}  {added}{revoked}")


@keys.command("revoke")
@click.argument("name")
def revoke_key(name: str) -> None:
    """Revoke a key at once. The service stays locked, even if it was the last."""
    with migrated_store() as store:
        store.keys.revoke(name)
    click.echo(f"Revoked {name}.", err=True)


@contextmanager
def migrated_store(*, upgrade: bool = False, patient: bool = False) -> Iterator["Store"]:
    """An empty database gets its tables, so that a key can be added before the first start."""
    from service.settings import Settings
    from service.store import Store, schema

    with closing(Store(Settings.from_env(), patient=patient or upgrade)) as store:
        if upgrade or schema.is_empty(store.database):
            schema.migrate(store.database)
        schema.check(store.database)
        yield store
