"""Jobs as clients see them: submit, poll, list, cancel."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, select

from service.store import states
from service.store.database import Database
from service.store.history import Page, Search, find
from service.store.ids import lookup_form
from service.store.packing import unpack
from service.store.submissions import ANONYMOUS, NewJob, Sender, admit
from service.store.tables import jobs, scenarios


@dataclass(frozen=True)
class Job:
    id: str
    name: str | None
    state: states.State
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int
    progress: float
    options: dict[str, Any]
    summary: dict[str, Any]
    warnings: list[dict[str, str]]
    error: dict[str, str] | None
    plan_id: str | None
    solve_seconds: float | None
    stopped_by: str | None
    delay_gap: float | None
    submitted_by: str | None
    study_id: str | None
    cancel_requested: bool

    @property
    def finished(self) -> bool:
        return self.state in states.FINAL


_ALL = select(*(jobs.c[field.name] for field in fields(Job)))
# Built once: building a statement costs more than running this one.
_BY_ID = _ALL.where(jobs.c.id == bindparam("id"))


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
        rows, cursor = find(self._database, _ALL, jobs, jobs.c.state, search)
        return Page([Job(*row[:-1]) for row in rows], cursor)

    def scenario(self, job_id: str) -> dict[str, Any] | None:
        """The scenario as accepted. For a study's job, with that job's options in place."""
        rows = self._database.read(
            select(jobs.c.varied, scenarios.c.packed)
            .join_from(jobs, scenarios)
            .where(jobs.c.id == lookup_form(job_id))
        )
        if not rows:
            return None
        scenario = unpack(rows[0].packed)
        if rows[0].varied:
            scenario["options"] = scenario.get("options", {}) | rows[0].varied
        return scenario

    def cancel(self, job_id: str) -> Job | None:
        """A job that has ended stays as it is."""
        with self._database.write() as connection:
            states.cancel(connection, jobs.c.id == lookup_form(job_id))
        return self.get(job_id)
