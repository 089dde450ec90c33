"""Fronts and their plans. Written once, and never simulated again on reading."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Self

from sqlalchemy import Connection, bindparam, insert, select

from service.store.database import Database
from service.store.ids import lookup_form, new_id
from service.store.packing import pack_plan, pack_shared, unpack_plan
from service.store.tables import fronts, plans

if TYPE_CHECKING:
    from solver.front import Front

FIGURES = ("cost", "delay_minutes", "buses_used", "finish_minute", "served", "unserved")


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
        rows, shared = [], b""
        for position, plan in enumerate(front.plans):
            whole = plan.to_dict()
            shared = shared or pack_shared(whole, starts_at)
            rows.append(
                {name: whole[name] for name in FIGURES}
                | {"id": new_id(), "position": position, "packed": pack_plan(whole)}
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


SUMMARY_COLUMNS = [plans.c[field.name] for field in fields(PlanSummary)]
_BY_ID = (
    select(*SUMMARY_COLUMNS, plans.c.packed, fronts.c.packed_shared)
    .join_from(plans, fronts)
    .where(plans.c.id == bindparam("id"))
)


class Plans:
    def __init__(self, database: Database) -> None:
        self._database = database

    def front(self, job_id: str) -> StoredFront | None:
        """A job's plans, cheapest first. None while it has no result, or if there is no job."""
        job_id = lookup_form(job_id)
        found = self._database.read(select(fronts.c.lower_bound).where(fronts.c.job_id == job_id))
        if not found:
            return None
        rows = self._database.read(
            select(*SUMMARY_COLUMNS).where(plans.c.job_id == job_id).order_by(plans.c.position)
        )
        return StoredFront([PlanSummary(*row) for row in rows], found[0].lower_bound)

    def get(self, plan_id: str) -> tuple[dict[str, Any], str | None] | None:
        """A plan's JSON without clock times, and the `starts_at` from which they follow."""
        rows = self._database.read(_BY_ID, id=lookup_form(plan_id))
        if not rows:
            return None
        *summary, packed, packed_shared = rows[0]
        details, starts_at = unpack_plan(packed, packed_shared)
        return vars(PlanSummary(*summary)) | details, starts_at
