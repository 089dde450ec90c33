"""Jobs, studies and plan summaries, as the API answers and as webhooks send them."""

from dataclasses import dataclass, fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import func, select

from service.store.states import FINAL, State
from service.store.tables import jobs


def rfc3339(moment: datetime | None) -> str | None:
    if moment is None:
        return None
    return moment.astimezone(UTC).isoformat(timespec="microseconds")[:-6] + "Z"


@dataclass(frozen=True)
class PlanSummary:
    id: str
    job_id: str
    recommended: bool
    cost: float
    delay_minutes: float
    buses_used: int
    finish_minute: float
    served: int
    unserved: int
    route_count: int | None = None
    longest_wait_minutes: float | None = None
    waited_too_long: int | None = None
    berth_wait_minutes: float | None = None
    buses_changed: int | None = None


@dataclass(frozen=True)
class Job:
    """`incident_id` is the id of the job that a chain of re-plans began with, or the job's own."""

    id: str
    name: str | None
    state: State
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
    parent_plan_id: str | None
    incident_id: str
    now_minute: float | None
    carry_on: dict[str, Any] | None

    @property
    def finished(self) -> bool:
        return self.state in FINAL

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "created_at": rfc3339(self.created_at),
            "started_at": rfc3339(self.started_at),
            "finished_at": rfc3339(self.finished_at),
            "links": self._links(),
        }

    def _links(self) -> dict[str, str]:
        path = f"/v1/jobs/{self.id}"
        links = {"self": path}
        links |= {to: f"{path}/{to}" for to in ("scenario", "front", "plan", "cancel")}
        if self.plan_id:
            links["orders"] = f"/v1/plans/{self.plan_id}/orders.csv"
        if self.study_id:
            links["study"] = f"/v1/studies/{self.study_id}"
        if self.parent_plan_id:
            links["parent_plan"] = f"/v1/plans/{self.parent_plan_id}"
        return links


INCIDENT_ID = func.coalesce(jobs.c.first_job_id, jobs.c.id).label("incident_id")
JOBS = select(*(jobs.c.get(field.name, INCIDENT_ID) for field in fields(Job)))


@dataclass(frozen=True)
class StudyRow:
    """`options` are all of the job's, and `varied` the values that the study set."""

    job_id: str
    state: State
    options: dict[str, Any]
    varied: dict[str, Any]
    plan: PlanSummary | None


@dataclass(frozen=True)
class Study:
    id: str
    name: str | None
    state: State
    created_at: datetime
    submitted_by: str | None
    vary: dict[str, Any]
    rows: list[StudyRow]

    @property
    def finished(self) -> bool:
        return self.state in FINAL

    def to_dict(self) -> dict[str, Any]:
        path = f"/v1/studies/{self.id}"
        return vars(self) | {
            "created_at": rfc3339(self.created_at),
            "rows": [vars(row) | {"plan": row.plan and vars(row.plan)} for row in self.rows],
            "links": {"self": path, "cancel": f"{path}/cancel"},
        }
