"""Studies: ordinary jobs that share a scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from service.store import transitions
from service.store.database import Database, Rows
from service.store.history import Page, Search, find
from service.store.ids import lookup_form
from service.store.plans import Plans
from service.store.records import Study, StudyRow
from service.store.study_rows import HEADS, STATE, with_rows
from service.store.submissions import ANONYMOUS, NewJob, Sender, admit
from service.store.tables import jobs, studies


class Studies:
    """A method that takes an id returns None when there is no such study."""

    def __init__(self, database: Database, plans: Plans, max_queued_jobs: int) -> None:
        self._database = database
        self._plans = plans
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
        heads, cursor = find(self._database, HEADS, studies, STATE, search)
        return Page(self._with_rows(heads), cursor)

    def cancel(self, study_id: str) -> Study | None:
        with self._database.write() as connection:
            transitions.cancel(connection, jobs.c.study_id == lookup_form(study_id))
        return self.get(study_id)

    def _matching(self, study_id: str) -> list[Study]:
        return self._with_rows(self._database.read(HEADS.where(studies.c.id == study_id)))

    def _with_rows(self, heads: Rows) -> list[Study]:
        return [
            replace(study, rows=[self._completed(row) for row in study.rows])
            for study in with_rows(self._database.read, heads)
        ]

    def _completed(self, row: StudyRow) -> StudyRow:
        return replace(row, plan=self._plans.completed([row.plan])[0]) if row.plan else row
