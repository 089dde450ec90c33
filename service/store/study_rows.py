"""How a study is read from its jobs. Its state follows from theirs."""

from collections import defaultdict
from collections.abc import Callable

from sqlalchemy import ColumnElement, Executable, case, func, select

from service.store.database import Rows
from service.store.plans import SUMMARY_COLUMNS
from service.store.records import PlanSummary, Study, StudyRow
from service.store.states import UNFINISHED
from service.store.tables import jobs, plans, studies


def _any_job(condition: ColumnElement[bool]) -> ColumnElement[bool]:
    return func.count().filter(condition) > 0


STATE = (
    select(
        case(
            (~_any_job(jobs.c.state != "queued"), "queued"),
            (_any_job(jobs.c.state.in_(UNFINISHED)), "running"),
            (_any_job(jobs.c.state == "failed"), "failed"),
            (_any_job(jobs.c.state == "canceled"), "canceled"),
            else_="succeeded",
        )
    )
    .where(jobs.c.study_id == studies.c.id)
    .scalar_subquery()
)
# The state is read before the rows, so a study that has ended never shows a row that has not.
HEADS = select(
    studies.c.id,
    studies.c.name,
    STATE.label("state"),
    studies.c.created_at,
    studies.c.submitted_by,
    studies.c.vary,
)


def with_rows(read: Callable[[Executable], Rows], heads: Rows) -> list[Study]:
    found = read(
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
