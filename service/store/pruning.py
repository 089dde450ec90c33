"""Deleting jobs and studies that ended long ago, while the service runs.

A study goes whole or stays whole. So does an incident, which is a job and all its re-plans: while
any of them is recent or unfinished, the plans that it came from can be opened.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Select,
    Table,
    delete,
    exists,
    func,
    select,
)

from service.store.database import Database
from service.store.tables import fronts, idempotency_keys, jobs, plans, scenarios, studies

JOBS_AT_ONCE = 25
STUDIES_AT_ONCE = 1


@dataclass(frozen=True)
class Pruned:
    """`jobs` includes those of the studies."""

    jobs: int = 0
    studies: int = 0

    def __add__(self, other: "Pruned") -> "Pruned":
        return Pruned(self.jobs + other.jobs, self.studies + other.studies)


def prune(database: Database, before: datetime, *, dry_run: bool = False) -> Iterator[Pruned]:
    """Yields what each batch deleted, or would delete. A batch is one transaction."""
    # Re-plans go before what they came from, so a run that is cut short leaves no broken link.
    direct_jobs = jobs.c.study_id.is_(None) & _is_over(jobs, before)
    yield from _batches(database, jobs, direct_jobs, JOBS_AT_ONCE, dry_run)
    member = jobs.alias("member")
    whole_studies = ~exists().where(member.c.study_id == studies.c.id, ~_is_over(member, before))
    yield from _batches(database, studies, whole_studies, STUDIES_AT_ONCE, dry_run)


def _is_over(job: FromClause, before: datetime) -> ColumnElement[bool]:
    """The job ended in time, and so did all of its incident."""

    def ended(which: FromClause) -> ColumnElement[bool]:
        return which.c.finished_at.is_not(None) & (which.c.finished_at < before)

    other = jobs.alias("other")
    incident_id = func.coalesce(job.c.first_job_id, job.c.id)
    return ended(job) & ~exists().where(other.c.first_job_id == incident_id, ~ended(other))


def _batches(
    database: Database, table: Table, is_over: ColumnElement[bool], size: int, dry_run: bool
) -> Iterator[Pruned]:
    """Newest first. Rows are looked for without a lock, and looked at again under it."""
    newest = select(table.c.number, table.c.id).where(is_over).order_by(table.c.number.desc())
    rows = database.read(newest.limit(size))
    while rows:
        ids = [row.id for row in rows]
        if dry_run:
            members = database.read(_jobs_of(table, ids))
            yield Pruned(len(members), len(ids) if table is studies else 0)
        else:
            began = time.monotonic()
            # Exclusive, as a submission is, so that no re-plan joins an incident meanwhile.
            with database.write(exclusive=True) as connection:
                still_over = select(table.c.id).where(table.c.id.in_(ids), is_over)
                deleted = _delete(connection, table, connection.scalars(still_over).all())
            yield deleted
            time.sleep(time.monotonic() - began)  # SQLite's lock has no queue: let others have it.
        rows = database.read(newest.where(table.c.number < rows[-1].number).limit(size))


def _jobs_of(table: Table, ids: Sequence[str]) -> Select[str, int]:
    owner = jobs.c.study_id if table is studies else jobs.c.id
    return select(jobs.c.id, jobs.c.scenario_number).where(owner.in_(ids))


def _delete(connection: Connection, table: Table, ids: Sequence[str]) -> Pruned:
    members = connection.execute(_jobs_of(table, ids)).all()
    job_ids = [job.id for job in members]
    for column, values in (
        (plans.c.job_id, job_ids),
        (fronts.c.job_id, job_ids),
        (jobs.c.id, job_ids),
        (scenarios.c.number, {job.scenario_number for job in members}),
        (studies.c.id, ids),
        (idempotency_keys.c.created_id, ids),
    ):
        connection.execute(delete(column.table).where(column.in_(values)))
    return Pruned(len(job_ids), len(ids) if table is studies else 0)
