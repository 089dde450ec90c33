"""Events as workers see them: take those that are due, and say how each attempt went.

Taking an event puts off its `due_at` by a lease. So if its worker dies, it simply falls due again.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import ColumnElement, Connection, delete, exists, func, select, update

from service.store import counters
from service.store.database import Clock, Database
from service.store.tables import webhook_events as events
from service.store.tables import webhook_receivers as receivers

Outcome = Literal["delivered", "failed", "given_up"]

FIRST_RETRY_SECONDS = 2
RETRY_GROWTH = 1.5
LONGEST_RETRY_SECONDS = 600
GIVE_UP_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Attempt:
    """One try at sending one event to one receiver. The first has the `number` 1."""

    event_id: str
    number: int
    receiver_id: str
    receiver_name: str
    url: str = field(repr=False)
    secret: str = field(repr=False)
    body: bytes = field(repr=False)

    @property
    def is_latest(self) -> ColumnElement[bool]:
        return (events.c.id == self.event_id) & (events.c.attempts == self.number)


def retry_seconds(failures: int) -> float:
    growth = RETRY_GROWTH ** min(failures - 1, 100)
    return min(FIRST_RETRY_SECONDS * growth, LONGEST_RETRY_SECONDS)


# PostgreSQL's index can bound a scan by a subquery's value, but not by the running clock.
_DUE = events.c.due_at <= select(Clock()).scalar_subquery()
_RECEIVERS_DUE = select(receivers.c.id).where(
    exists().where(events.c.receiver_id == receivers.c.id, _DUE)
)


class Outbox:
    def __init__(self, database: Database, lease_seconds: float) -> None:
        self._database = database
        self._lease_seconds = lease_seconds

    def receivers_due(self) -> list[str]:
        """The ids of the receivers for which an event is due."""
        return [row.id for row in self._database.read(_RECEIVERS_DUE)]

    def take(self, receiver_id: str, most: int) -> list[Attempt]:
        """That receiver's events that have been due longest. No two workers get the same."""
        due = (
            select(events.c.id, events.c.attempts + 1, receivers.c.id, receivers.c.name)
            .add_columns(receivers.c.url, receivers.c.secret, events.c.body)
            .join_from(events, receivers)
            .where(events.c.receiver_id == receiver_id, _DUE)
            .order_by(events.c.due_at)
            .limit(most)
            .with_for_update(of=events, skip_locked=True)
        )
        with self._database.write() as connection:
            taken = [Attempt(*row) for row in connection.execute(due)]
            connection.execute(
                update(events)
                .where(events.c.id.in_([attempt.event_id for attempt in taken]))
                .values(
                    attempts=events.c.attempts + 1,
                    due_at=Clock() + self._lease_seconds,
                    first_tried_at=func.coalesce(events.c.first_tried_at, Clock()),
                )
            )
        return taken

    def renew(self, attempts: Iterable[Attempt]) -> None:
        self._hold(attempts, self._lease_seconds)

    def hand_back(self, attempts: Iterable[Attempt]) -> None:
        """Let any worker send these again at once: theirs was asked to stop."""
        self._hold(attempts, 0)

    def settle(self, attempt: Attempt, error: str | None) -> Outcome:
        """Record how an attempt went. `error` is None if the receiver took the event."""
        news: dict[str, object] = {"last_error": error}
        if error is None:
            news["delivered_at"] = datetime.now(UTC)
        outcome: Outcome
        with self._database.write() as connection:
            # The receiver's row before the event's: removing a receiver locks them in this order.
            connection.execute(
                update(receivers).where(receivers.c.id == attempt.receiver_id).values(news)
            )
            too_old = events.c.first_tried_at < Clock() - GIVE_UP_SECONDS
            if error is None:
                connection.execute(delete(events).where(events.c.id == attempt.event_id))
                outcome = "delivered"
            elif connection.execute(delete(events).where(attempt.is_latest, too_old)).rowcount:
                outcome = "given_up"
            else:
                _put_off(connection, attempt, retry_seconds(attempt.number))
                outcome = "failed"
            counters.add(connection, "webhook_attempts", outcome)
        return outcome

    def _hold(self, attempts: Iterable[Attempt], seconds: float) -> None:
        for attempt in attempts:
            with self._database.write() as connection:
                _put_off(connection, attempt, seconds)


def _put_off(connection: Connection, attempt: Attempt, seconds: float) -> None:
    connection.execute(update(events).where(attempt.is_latest).values(due_at=Clock() + seconds))
