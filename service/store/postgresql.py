"""How PostgreSQL is connected to: whatever its defaults, and so that an outage is soon noticed."""

from typing import Any

import psycopg
from psycopg.pq import Format, TransactionStatus
from sqlalchemy import URL, Engine, create_engine, event

from service.store.server_encoding import fit_text_to_server

ANSWER_SECONDS = 10
# A URL may set each of these otherwise. TCP's own defaults notice a dead peer after hours.
LIBPQ_DEFAULTS = {
    "application_name": "busbridge",
    "client_encoding": "utf8",
    "connect_timeout": 3,
    "keepalives_idle": 4,
    "keepalives_interval": 2,
    "keepalives_count": 3,
}


class ImpatientConnection(psycopg.Connection[Any]):
    """A frozen server's kernel still answers keepalives, and its own timeouts never fire."""

    patient = True

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            limit = timeout or (None if self.patient else ANSWER_SECONDS)
            return super().wait(gen, interval, limit)
        except psycopg.OperationalError as error:
            if self.pgconn.transaction_status != TransactionStatus.ACTIVE:
                raise
            self.close()
            raise psycopg.OperationalError("it did not answer in time") from error


class BinaryCursor(psycopg.Cursor[Any]):
    """Answers as text depend on the server's DateStyle and extra_float_digits. A transaction
    sets those for itself; a lone statement cannot, without leaving them in a pooler's session."""

    def __init__(self, connection: psycopg.Connection[Any], **options: Any) -> None:
        super().__init__(connection, **options)
        self.format = Format.BINARY


def postgresql_engine(url: URL, *, patient: bool = False, **options: Any) -> Engine:
    # The store waits for a lock and then looks. A stricter level would show what was before.
    engine = create_engine(url, **{"isolation_level": "READ COMMITTED"} | options)

    @event.listens_for(engine, "do_connect")
    def connect(_dialect: object, _record: object, _: object, given: dict[str, Any]) -> object:
        parameters: dict[str, Any] = LIBPQ_DEFAULTS | given
        # A pooler hands one session to many clients, and psycopg numbers its prepared statements
        # alike in each of them: one client would run another's statement.
        parameters["prepare_threshold"] = None
        if options.get("isolation_level") == "AUTOCOMMIT":
            parameters["cursor_factory"] = BinaryCursor
        connection = ImpatientConnection.connect(**parameters)
        connection.patient = patient
        fit_text_to_server(connection)
        return connection

    return engine
