"""Jobs as clients see them: submit, poll, list, cancel."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, bindparam, select, true

from service.store import transitions
from service.store.database import Database
from service.store.history import Page, Search, find
from service.store.ids import lookup_form
from service.store.packing import unpack
from service.store.records import JOBS, Job
from service.store.submissions import ANONYMOUS, NewJob, Sender, admit
from service.store.tables import jobs, scenarios
from service.store.variation import varied_scenario

# Built once: building a statement costs more than running this one.
_BY_ID = JOBS.where(jobs.c.id == bindparam("id"))


class Jobs:
    """A method that takes an id returns None when there is no such job."""

    def __init__(self, database: Database, max_queued_jobs: int) -> None:
        self._database = database
        self._max_queued_jobs = max_queued_jobs

    def submit(
        self, scenario: Mapping[str, Any], job: NewJob, sender: Sender = ANONYMOUS
    ) -> tuple[Job, bool]:
        """The committed job, and whether it is new. Raises `QueueFull`, `IdempotencyConflict`."""
        job_id, created = admit(self._database, self._max_queued_jobs, scenario, [job], sender)
        return Job(*self._database.read(_BY_ID, id=job_id)[0]), created

    def get(self, job_id: str) -> Job | None:
        rows = self._database.read(_BY_ID, id=lookup_form(job_id))
        return Job(*rows[0]) if rows else None

    def find(self, search: Search) -> Page[Job]:
        which: ColumnElement[bool] = true() if search.studies else jobs.c.study_id.is_(None)
        if search.incident_id is not None:
            # A re-plan is never a study's job. Asked that of all, SQLite takes the wrong index.
            first = lookup_form(search.incident_id)
            which = (which & (jobs.c.id == first)) | (jobs.c.first_job_id == first)
        rows, cursor = find(self._database, JOBS.where(which), jobs, jobs.c.state, search)
        return Page([Job(*row[:-1]) for row in rows], cursor)

    def scenario(self, job_id: str) -> dict[str, Any] | None:
        """The scenario as accepted. For a study's job, with that job's values in place."""
        rows = self._database.read(
            select(jobs.c.varied, scenarios.c.packed)
            .join_from(jobs, scenarios)
            .where(jobs.c.id == lookup_form(job_id))
        )
        return varied_scenario(unpack(rows[0].packed), rows[0].varied) if rows else None

    def cancel(self, job_id: str) -> Job | None:
        """A job that has ended stays as it is."""
        with self._database.write() as connection:
            transitions.cancel(connection, jobs.c.id == lookup_form(job_id))
        return self.get(job_id)
