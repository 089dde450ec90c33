"""The one statement that changes a job's state."""

from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import ColumnElement, Connection, update

from service.store import counters, events
from service.store.database import Rows
from service.store.states import FINAL, UNFINISHED, State
from service.store.tables import jobs

_RETURNED = jobs.c.id, jobs.c.fencing_token, jobs.c.attempts, jobs.c.request_id, jobs.c.study_id


def transition(
    connection: Connection,
    before: Literal["queued", "running"],
    after: State,
    *conditions: ColumnElement[bool],
    **values: object,
) -> Rows:
    """Move the jobs that are in state `before` and meet the conditions; return those that moved.

    Of two callers that race, one moves the job and the other finds nothing to move. No job ever
    leaves a final state.
    """
    if after in FINAL:
        values["finished_at"] = datetime.now(UTC)
    moved = connection.execute(
        update(jobs)
        .where(jobs.c.state == before, *conditions)
        .values(state=after, **values)
        .returning(*_RETURNED)
    ).all()
    if moved and after in FINAL:
        events.record(connection, moved)
        counters.add(connection, "outcomes", after, len(moved))
    return moved


def cancel(connection: Connection, which: ColumnElement[bool]) -> None:
    """End queued jobs now. Flag running ones: their worker stores its best front and ends them."""
    # The flag comes first and locks the rows, so that no job slips between the two statements.
    connection.execute(
        update(jobs).where(which, jobs.c.state.in_(UNFINISHED)).values(cancel_requested=True)
    )
    transition(connection, "queued", "canceled", which)
