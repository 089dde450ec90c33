"""What receivers are told when a job or a study ends.

An event is stored in the transaction that ends the job, so there is never one without the other.
"""

import json
from collections.abc import Iterator
from datetime import UTC, datetime

from sqlalchemy import Connection, insert, select

from service.store.database import Clock, Rows
from service.store.ids import new_id
from service.store.records import JOBS, Job, Study, rfc3339
from service.store.states import FINAL
from service.store.study_rows import HEADS, with_rows
from service.store.tables import jobs, studies, webhook_events, webhook_receivers


def record(connection: Connection, ended: Rows) -> None:
    """`ended` have the `id` and `study_id` of the jobs that this transaction has just ended."""
    job_ids = [job.id for job in ended if job.study_id is None]
    study_ids = sorted({job.study_id for job in ended} - {None})
    for study_id in study_ids:
        # Of a study's last two jobs, ending at once, each would see the other as still running.
        # With this lock they look in turn, and exactly one finds that the study has ended.
        connection.execute(
            select(studies.c.id).where(studies.c.id == study_id).with_for_update(key_share=True)
        )
    # Locked against removal, which would otherwise fail the insert, and the job with it.
    receivers = select(webhook_receivers.c.id).with_for_update(read=True, key_share=True)
    if not (receiver_ids := connection.scalars(receivers).all()):
        return
    for body in _bodies(connection, job_ids, study_ids):
        connection.execute(
            insert(webhook_events).values(body=body, attempts=0, stored_at=Clock(), due_at=Clock()),
            [{"id": new_id(), "receiver_id": receiver_id} for receiver_id in receiver_ids],
        )


def _bodies(connection: Connection, job_ids: list[str], study_ids: list[str]) -> Iterator[bytes]:
    for job_id in job_ids:
        job = Job(*connection.execute(JOBS.where(jobs.c.id == job_id)).one())
        yield _body("job", job, job.finished_at)
    for study_id in study_ids:
        head = connection.execute(HEADS.where(studies.c.id == study_id)).one()
        if head.state in FINAL:
            (study,) = with_rows(lambda query: connection.execute(query).all(), [head])
            yield _body("study", study, datetime.now(UTC))


def _body(kind: str, ended: Job | Study, moment: datetime | None) -> bytes:
    event = {"type": f"{kind}.{ended.state}", "timestamp": rfc3339(moment), "data": ended.to_dict()}
    return json.dumps(event, separators=(",", ":")).encode()
