"""Bringing the tables up to date, and checking that they are."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, inspect

from service.store.database import Database
from service.store.errors import SchemaError, StoreUnavailable

# Found beside this package, and not by import: many projects have a folder of that name.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"
# Every revision has these. A revision's number proves nothing: many programs begin with 0001.
TABLES = {"api_keys", "counters", "fronts", "idempotency_keys", "jobs", "plans", "scenarios"}


def migrate(database: Database) -> None:
    """One exclusive transaction: of two that start at once, the second finds nothing to do."""
    with database.write(exclusive=True) as connection:
        if not _is_current(connection, database):
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
            command.upgrade(config, "head")


def check(database: Database) -> None:
    with database.write() as connection:
        _check(connection, database)


def check_when_reached(database: Database) -> None:
    """For a process that may start before its database. Until the tables fit, that is an outage."""

    def check_or_wait(connection: Connection) -> None:
        try:
            _check(connection, database)
        except SchemaError as error:
            raise StoreUnavailable(str(error)) from None

    database.check_first(check_or_wait)


def is_empty(database: Database) -> bool:
    with database.write() as connection:
        return not _revisions(connection)


def _check(connection: Connection, database: Database) -> None:
    if not _is_current(connection, database):
        raise SchemaError(
            f"The database {database.name} is not migrated. Run `busbridge migrate` first."
        )


def _revisions(connection: Connection) -> set[str]:
    return set(MigrationContext.configure(connection).get_current_heads())


def _is_current(connection: Connection, database: Database) -> bool:
    revisions = _revisions(connection)
    found = TABLES.intersection(inspect(connection).get_table_names())
    if found != (TABLES if revisions else set()):
        raise SchemaError(
            f"The database {database.name} holds another program's tables, or only a part of "
            "busbridge's. Give busbridge a database of its own."
        )
    scripts = ScriptDirectory(SCRIPTS)
    if unknown := revisions - {script.revision for script in scripts.walk_revisions()}:
        raise SchemaError(
            f"The database is at revision {min(unknown)}, which this busbridge does not know. "
            "It belongs to a newer version, or to another program."
        )
    return revisions == {scripts.get_current_head()}
