"""Fronts and their plans. Written once, and never simulated again on reading."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self

from sqlalchemy import Connection, bindparam, insert, select

from service.store import early_plans
from service.store.database import Database
from service.store.ids import lookup_form, new_id
from service.store.packing import pack_plan, pack_shared, unpack, unpack_plan
from service.store.records import PlanSummary
from service.store.tables import fronts, jobs, plans

if TYPE_CHECKING:
    from solver.front import Front

SUMMARY_COLUMNS = [plans.c[field.name] for field in fields(PlanSummary)]
FIGURES = [c.name for c in SUMMARY_COLUMNS if c.name not in ("id", "job_id", "recommended")]
CARRY_ON = -1  # The position of the plan that a re-plan is measured against. It is in no front.


@dataclass(frozen=True)
class StoredFront:
    plans: list[PlanSummary]
    lower_bound: list[dict[str, float]] | None


@dataclass(frozen=True)
class Result:
    """A front as rows. Packing is slow, so it is done before the transaction begins."""

    job_values: dict[str, Any]
    front_values: dict[str, Any]
    plan_rows: list[dict[str, Any]]

    @classmethod
    def from_front(cls, front: "Front", starts_at: str | None = None) -> Self:
        positioned = list(enumerate(front.plans))
        if front.carry_on is not None:
            positioned.append((CARRY_ON, front.carry_on))
        rows, shared = [], b""
        for position, plan in positioned:
            whole = plan.to_dict()
            shared = shared or pack_shared(whole, starts_at)
            details = {key: part for key, part in whole.items() if key not in FIGURES}
            rows.append(
                {name: whole[name] for name in FIGURES}
                | {"id": new_id(), "position": position, "packed": pack_plan(details)}
                | {"recommended": position == front.compromise}
            )
        job_values = {
            "plan_id": rows[front.compromise]["id"],
            "summary": front.summary,
            "warnings": [warning.to_dict() for warning in front.warnings],
            "solve_seconds": front.solve_seconds,
            "stopped_by": front.stopped_by,
            "delay_gap": front.delay_gap,
        }
        return cls(job_values, {"lower_bound": front.lower_bound, "packed_shared": shared}, rows)

    def insert(self, connection: Connection, job_id: str) -> None:
        connection.execute(insert(fronts).values(job_id=job_id, **self.front_values))
        connection.execute(insert(plans).values(job_id=job_id), self.plan_rows)

    def carry_on(self, job_id: str) -> dict[str, Any] | None:
        """The summary of carrying on, if the job is a re-plan."""
        row = self.plan_rows[-1] | {"job_id": job_id}
        if row["position"] != CARRY_ON:
            return None
        return {column.name: row[column.name] for column in SUMMARY_COLUMNS}


_BY_ID = (
    select(*SUMMARY_COLUMNS, plans.c.packed, fronts.c.packed_shared, jobs.c.summary)
    .join_from(plans, fronts)
    .join(jobs, jobs.c.id == fronts.c.job_id)
    .where(plans.c.id == bindparam("id"))
)


class Plans:
    def __init__(self, database: Database) -> None:
        self._database = database
        # A pass over all of a front's stops is too slow to repeat for every request.
        self._early_figures = lru_cache(maxsize=1024)(self._work_out_figures)

    def front(self, job_id: str) -> StoredFront | None:
        """A job's plans, cheapest first. None while it has no result, or if there is no job."""
        job_id = lookup_form(job_id)
        found = self._database.read(select(fronts.c.lower_bound).where(fronts.c.job_id == job_id))
        rows = found and self._database.read(
            select(*SUMMARY_COLUMNS)
            .where(plans.c.job_id == job_id, plans.c.position != CARRY_ON)
            .order_by(plans.c.position)
        )
        if not rows:
            return None
        summaries = self.completed([PlanSummary(*row) for row in rows])
        return StoredFront(summaries, found[0].lower_bound)

    def get(self, plan_id: str) -> tuple[dict[str, Any], str | None] | None:
        """A plan's JSON without clock times, and the `starts_at` from which they follow."""
        rows = self._database.read(_BY_ID, id=lookup_form(plan_id))
        if not rows:
            return None
        *summary, packed, packed_shared, job_summary = rows[0]
        shared = unpack(packed_shared)
        plan = vars(PlanSummary(*summary)) | unpack_plan(packed, shared)
        if plan["route_count"] is None:
            plan |= early_plans.figures(plan, early_plans.appearances(shared["windows"]))
            sections = [section["stations"] for section in job_summary["sections"]]
            early_plans.add_routes_and_stops(plan, sections)
        return plan, shared["starts_at"]

    def completed(self, summaries: Sequence[PlanSummary]) -> list[PlanSummary]:
        """Summaries of one job's plans, with the figures that early plans were stored without."""
        if summaries[0].route_count is not None:
            return list(summaries)
        figures = self._early_figures(summaries[0].job_id, tuple(s.id for s in summaries))
        return [replace(summary, **figures.get(summary.id, {})) for summary in summaries]

    def _work_out_figures(self, job_id: str, plan_ids: tuple[str, ...]) -> dict[str, Any]:
        found = self._database.read(select(fronts.c.packed_shared).where(fronts.c.job_id == job_id))
        if not found:
            return {}  # It was pruned a moment ago.
        shared = unpack(found[0].packed_shared)
        appeared = early_plans.appearances(shared["windows"])
        query = select(plans.c.id, plans.c.packed).where(plans.c.id.in_(plan_ids))
        return {
            plan_id: early_plans.figures(unpack_plan(packed, shared), appeared)
            for plan_id, packed in self._database.read(query)
        }
