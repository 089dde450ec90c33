"""Kombu's SQLAlchemy transport, fitted to one SQLite file that several processes share."""

import json
from queue import Empty
from typing import Any

from kombu.transport import sqlalchemy as stock
from kombu.transport.sqlalchemy.models import metadata
from sqlalchemy import Engine, make_url, text

from service.store.sqlite import sqlite_engine

QUEUE = "busbridge"

_NEXT = """
    SELECT min(kombu_message.id) FROM kombu_message JOIN kombu_queue ON kombu_queue.id = queue_id
    WHERE name = :queue
"""
_PEEK = text(_NEXT)
_TAKE = text(f"DELETE FROM kombu_message WHERE id = ({_NEXT}) RETURNING payload")
_DECLARE = text("INSERT OR IGNORE INTO kombu_queue (name) VALUES (:queue)")
_TOUCH = text("UPDATE kombu_queue SET name = name")


class Channel(stock.Channel):
    def _engine_from_config(self) -> Engine:
        # A message lost in a power cut is sent again, so a commit need not wait for the disk.
        engine = sqlite_engine(make_url(self.connection.client.hostname), durable=False)
        with engine.begin() as connection:
            # Kombu looks and then creates, which fails when two processes start together.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            metadata.create_all(connection)
            connection.execute(_DECLARE, {"queue": QUEUE})
        return engine

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        """Kombu takes the write lock at every poll, and keeps delivered rows for ever.

        This looks without a lock, so an idle worker that is paused blocks nobody, and deletes
        the row that it takes.
        """
        engine, _ = self._open()
        with engine.begin() as connection:
            waiting = connection.scalar(_PEEK, {"queue": queue})
            payload = waiting and connection.scalar(_TAKE, {"queue": queue})
        if not payload:
            raise Empty
        return json.loads(payload)

    def try_writing(self) -> None:
        engine, _ = self._open()
        with engine.begin() as connection:
            connection.execute(_TOUCH)

    def close(self) -> None:
        super().close()
        if self._session is not None:
            self._session.close()


class Transport(stock.Transport):
    Channel = Channel
    # Not a transport option, because Kombu passes those on to `create_engine`.
    polling_interval = 0.02

    def drain_events(self, connection: object, timeout: float | None = None, **_: object) -> None:
        # Celery would wait two seconds before it looks for a request to stop.
        super().drain_events(connection, timeout=min(timeout or 0.2, 0.2))
