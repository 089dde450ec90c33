"""Connections and transactions, alike on SQLite and PostgreSQL."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from sqlalchemy import (
    URL,
    Connection,
    Double,
    Engine,
    Executable,
    Row,
    Table,
    exc,
    func,
    select,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from service import urls
from service.store.errors import StoreUnavailable
from service.store.sqlite import sqlite_engine

Rows: TypeAlias = Sequence[Row[*tuple[Any, ...]]]

ADVISORY_LOCK = int.from_bytes(b"busbrdge")


class Clock(FunctionElement[float]):
    """Seconds since 1970 on the database's clock."""

    type = Double()
    inherit_cache = True


@compiles(Clock, "postgresql")
def _postgresql_clock(*_: object, **__: object) -> str:
    return "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS DOUBLE PRECISION)"


@compiles(Clock, "sqlite")
def _sqlite_clock(*_: object, **__: object) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


class Database:
    """One that is `patient` waits for any statement, however long it takes."""

    def __init__(self, url: URL, lease_seconds: float, patient: bool) -> None:
        self._is_sqlite = url.get_backend_name() == "sqlite"
        self.name = urls.shown(url)
        self._set_up = _set_up_transaction(lease_seconds, patient)
        self._check: Callable[[Connection], None] | None = None
        # Polling is the hot path: a read is one round trip, with no ping, BEGIN or ROLLBACK.
        self._reader = _engine(url, patient, isolation_level="AUTOCOMMIT")
        self._writer = _engine(url, patient, pool_pre_ping=True)

    def check_first(self, check: Callable[[Connection], None]) -> None:
        """Run this before anything else, until it has once passed without an error."""
        self._check = check

    def read(self, query: Executable, **parameters: object) -> Rows:
        with self._outages_named():
            try:
                return self._fetch(query, parameters)
            except exc.DBAPIError as error:
                if not error.connection_invalidated:
                    raise
                # The server restarted since this connection was pooled. The pool is now fresh.
                return self._fetch(query, parameters)

    def _fetch(self, query: Executable, parameters: dict[str, object]) -> Rows:
        with self._reader.connect() as connection:
            self._run_check(connection)
            return connection.execute(query, parameters).all()

    @contextmanager
    def write(self, *, exclusive: bool = False) -> Iterator[Connection]:
        """One transaction. Those that are `exclusive` run one at a time, across all processes."""
        with self._outages_named(), self._writer.begin() as connection:
            if self._is_sqlite:
                # Wait for the write lock now: upgrading to it later fails without waiting.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(self._set_up)
                if exclusive:
                    connection.execute(select(func.pg_advisory_xact_lock(ADVISORY_LOCK)))
            self._run_check(connection)
            yield connection

    def close(self) -> None:
        self._reader.dispose()
        self._writer.dispose()

    def _run_check(self, connection: Connection) -> None:
        if check := self._check:
            check(connection)
            self._check = None

    @contextmanager
    def _outages_named(self) -> Iterator[None]:
        """Tell a database that is down, busy, full or read-only from a mistake in a statement."""
        try:
            yield
        except (exc.IntegrityError, exc.DataError):
            raise
        except (exc.DBAPIError, exc.TimeoutError, OSError) as error:
            cause = " ".join(str(getattr(error, "orig", error)).split("\n")[0].split())
            raise StoreUnavailable(f"The database {self.name} cannot be used: {cause}") from error


def upsert(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that takes an ON CONFLICT clause."""
    return (sqlite if connection.dialect.name == "sqlite" else postgresql).insert(table)


def _set_up_transaction(lease_seconds: float, patient: bool) -> str:
    """PostgreSQL's settings for one transaction, since a pooler shares the session."""
    settings = {
        # A process that is paused in mid-transaction must not keep its locks.
        "idle_in_transaction_session_timeout": f"'{round(1000 * max(lease_seconds, 5))}'",
        # An accepted job is on the disk. Any setting but `off` promises that much, or more.
        "synchronous_commit": "replace(current_setting('synchronous_commit'), 'off', 'local')",
        "DateStyle": "'ISO'",
        "extra_float_digits": "'3'",
    }
    if patient:
        settings |= {"statement_timeout": "'0'", "lock_timeout": "'0'"}
    return "SELECT " + ", ".join(
        f"set_config('{name}', {to}, true)" for name, to in settings.items()
    )


def _engine(url: URL, patient: bool, **options: Any) -> Engine:
    # Parameters are hidden because errors are logged, and they hold callers' data.
    options |= {"hide_parameters": True, "pool_size": 8, "pool_timeout": 5}
    if url.get_backend_name() == "sqlite":
        return sqlite_engine(url, **options)
    from service.store.postgresql import postgresql_engine  # Its driver is slow to import.

    return postgresql_engine(url, patient=patient, **options)
