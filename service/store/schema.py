"""Bringing the tables up to date, and checking that they are."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from service.store.database import Database
from service.store.errors import SchemaError

# Found beside this package, and not by import: many projects have a folder of that name.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"


def migrate(database: Database) -> None:
    """One exclusive transaction: of two that start at once, the second finds nothing to do."""
    with database.write(exclusive=True) as connection:
        if not _is_current(connection):
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
            command.upgrade(config, "head")


def check(database: Database) -> None:
    with database.write() as connection:
        if not _is_current(connection):
            raise SchemaError(
                f"The database {database.name} is not migrated. Run `busbridge migrate` first."
            )


def is_empty(database: Database) -> bool:
    with database.write() as connection:
        return MigrationContext.configure(connection).get_current_revision() is None


def _is_current(connection: Connection) -> bool:
    revision = MigrationContext.configure(connection).get_current_revision()
    scripts = ScriptDirectory(SCRIPTS)
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise SchemaError(
            f"The database is at revision {revision}, which this busbridge does not know. "
            "It belongs to a newer version, or to another program."
        )
    return revision == scripts.get_current_head()
