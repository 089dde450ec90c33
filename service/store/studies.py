"""Studies: ordinary jobs that share a scenario. A study's state follows from theirs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, case, func, select

from service.store import states
from service.store.database import Database, Rows
from service.store.history import Page, Search, find
from service.store.ids import lookup_form
from service.store.plans import SUMMARY_COLUMNS, PlanSummary
from service.store.submissions import ANONYMOUS, NewJob, Sender, admit
from service.store.tables import jobs, plans, studies


@dataclass(frozen=True)
class StudyRow:
    """`options` are all of the job's, and `varied` those that the study set."""

    job_id: str
    state: states.State
    options: dict[str, Any]
    varied: dict[str, Any]
    plan: PlanSummary | None


@dataclass(frozen=True)
class Study:
    id: str
    name: str | None
    state: states.State
    created_at: datetime
    submitted_by: str | None
    vary: dict[str, Any]
    rows: list[StudyRow]

    @property
    def finished(self) -> bool:
        return self.state in states.FINAL


def _any_job(condition: ColumnElement[bool]) -> ColumnElement[bool]:
    return func.count().filter(condition) > 0


_STATE = (
    select(
        case(
            (~_any_job(jobs.c.state != "queued"), "queued"),
            (_any_job(jobs.c.state.in_(states.UNFINISHED)), "running"),
            (_any_job(jobs.c.state == "failed"), "failed"),
            (_any_job(jobs.c.state == "canceled"), "canceled"),
            else_="succeeded",
        )
    )
    .where(jobs.c.study_id == studies.c.id)
    .scalar_subquery()
)
# The state is read before the rows, so a study that has ended never shows a row that has not.
_ALL = select(
    studies.c.id,
    studies.c.name,
    _STATE.label("state"),
    studies.c.created_at,
    studies.c.submitted_by,
    studies.c.vary,
)


class Studies:
    """A method that takes an id returns None when there is no such study."""

    def __init__(self, database: Database, max_queued_jobs: int) -> None:
        self._database = database
        self._max_queued_jobs = max_queued_jobs

    def submit(
        self,
        scenario: Mapping[str, Any],
        vary: Mapping[str, Any],
        new_jobs: Sequence[NewJob],
        sender: Sender = ANONYMOUS,
    ) -> tuple[Study, bool]:
        """The committed study, and whether it is new. All its jobs are stored, or none."""
        study_id, created = admit(
            self._database, self._max_queued_jobs, scenario, new_jobs, sender, vary
        )
        return self._matching(study_id)[0], created

    def get(self, study_id: str) -> Study | None:
        return next(iter(self._matching(lookup_form(study_id))), None)

    def find(self, search: Search) -> Page[Study]:
        heads, cursor = find(self._database, _ALL, studies, _STATE, search)
        return Page(self._with_rows(heads), cursor)

    def cancel(self, study_id: str) -> Study | None:
        with self._database.write() as connection:
            states.cancel(connection, jobs.c.study_id == lookup_form(study_id))
        return self.get(study_id)

    def _matching(self, study_id: str) -> list[Study]:
        return self._with_rows(self._database.read(_ALL.where(studies.c.id == study_id)))

    def _with_rows(self, heads: Rows) -> list[Study]:
        found = self._database.read(
            select(jobs.c.study_id, jobs.c.id, jobs.c.state, jobs.c.options, jobs.c.varied)
            .add_columns(*SUMMARY_COLUMNS)
            .outerjoin(plans, plans.c.id == jobs.c.plan_id)
            .where(jobs.c.study_id.in_([head.id for head in heads]))
            .order_by(jobs.c.number)
        )
        rows = defaultdict(list)
        for study_id, job_id, state, options, varied, *summary in found:
            plan = PlanSummary(*summary) if summary[0] else None
            rows[study_id].append(StudyRow(job_id, state, options, varied, plan))
        return [
            Study(h.id, h.name, h.state, h.created_at, h.submitted_by, h.vary, rows[h.id])
            for h in heads
        ]
