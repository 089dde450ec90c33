"""Jobs as workers see them: claim, renew, finish, and recover those that stalled.

Every claim raises the job's fencing token, and every later write names it. So a worker that was
only paused, and lost its job meanwhile, can change nothing when it wakes.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy import ColumnElement, Connection, case, exists, select, update

from service.store import counters
from service.store.database import Clock, Database
from service.store.ids import lookup_form
from service.store.plans import Result
from service.store.states import State
from service.store.tables import jobs
from service.store.transitions import transition
from solver.notices import Notice

MAX_ATTEMPTS = 3
EXHAUSTED = Notice(
    "attempts_exhausted",
    f"The job was started {MAX_ATTEMPTS} times, and each time its worker died or fell silent. "
    "It may need more memory than a worker has.",
)


@dataclass(frozen=True)
class Lease:
    job_id: str
    fencing_token: int
    attempt: int
    request_id: str | None

    @property
    def held(self) -> ColumnElement[bool]:
        ours = (jobs.c.id == self.job_id) & (jobs.c.fencing_token == self.fencing_token)
        return ours & (jobs.c.state == "running")


class Leases:
    """A method that takes a lease does nothing, and returns None, once that lease is lost."""

    def __init__(self, database: Database, lease_seconds: float) -> None:
        self._database = database
        self._lease_seconds = lease_seconds

    def claim(self, job_id: str) -> Lease | None:
        """Answer the message for a job: if it is still queued, start the job that is first in line.

        That is the job itself, unless another has a better right: direct jobs go before those of
        studies, and old before new. So the order holds on any broker.
        """
        named, line = jobs.alias("named"), jobs.alias("line")
        still_queued = exists().where(named.c.id == lookup_form(job_id), named.c.state == "queued")
        first_in_line = (
            select(line.c.number)
            .where(line.c.state == "queued")
            .order_by(line.c.study_id.is_not(None), line.c.number)
            .limit(1)
            .with_for_update(skip_locked=True)
            .scalar_subquery()
        )
        with self._database.write() as connection:
            claimed = transition(
                connection,
                "queued",
                "running",
                still_queued,
                jobs.c.number == first_in_line,
                attempts=jobs.c.attempts + 1,
                fencing_token=jobs.c.fencing_token + 1,
                lease_until=Clock() + self._lease_seconds,
                started_at=datetime.now(UTC),
            )
        return Lease(*claimed[0][:4]) if claimed else None

    def cancel_requested(self, lease: Lease) -> bool | None:
        rows = self._database.read(select(jobs.c.cancel_requested).where(lease.held))
        return rows[0].cancel_requested if rows else None

    def renew(self, lease: Lease, progress: float) -> None:
        """A lease that has run out can still be renewed, until a sweep takes the job."""
        with self._database.write() as connection:
            connection.execute(
                update(jobs)
                .where(lease.held)
                .values(
                    lease_until=Clock() + self._lease_seconds,
                    progress=case((jobs.c.progress > progress, jobs.c.progress), else_=progress),
                )
            )

    def finish(self, lease: Lease, result: Result) -> State | None:
        """Store the front, its plans and the final state, all or nothing."""
        values = result.job_values.copy()
        values["carry_on"] = result.carry_on(lease.job_id)
        state: State = "canceled" if values["stopped_by"] == "cancel" else "succeeded"
        with self._database.write() as connection:
            # Lock the row first, and count last: other jobs wait for the counters' rows.
            job = connection.execute(
                select(jobs.c.warnings).where(lease.held).with_for_update()
            ).first()
            if job is None:
                return None
            # Some of those that it was submitted with are about input that the solver never sees.
            found = [warning for warning in values["warnings"] if warning not in job.warnings]
            values["warnings"] = job.warnings + found
            result.insert(connection, lease.job_id)
            transition(connection, "running", state, lease.held, progress=1, **values)
            counters.add_solve_time(connection, values["solve_seconds"])
        return state

    def fail(self, lease: Lease, error: Notice) -> State | None:
        with self._database.write() as connection:
            failed = transition(connection, "running", "failed", lease.held, error=error.to_dict())
        return "failed" if failed else None

    def hand_back(self, lease: Lease) -> State | None:
        """Queue the job again without using up an attempt: its worker was asked to stop."""
        with self._database.write() as connection:
            return _release(connection, lease.held, "handed_back")

    def recover_silent(self) -> dict[str, State]:
        """Take every job whose lease has run out from its worker. Returns their new states."""
        silent = (jobs.c.state == "running") & (jobs.c.lease_until < Clock())
        recovered = {}
        for row in self._database.read(select(jobs.c.id).where(silent)):
            with self._database.write() as connection:
                state = _release(connection, silent & (jobs.c.id == row.id), "lease_expired")
            if state:
                recovered[row.id] = state
        return recovered

    def has_waiting(self, seconds: float) -> bool:
        """Whether a queued job was last announced longer ago than this."""
        return bool(self._database.read(select(jobs.c.id).where(_waiting(seconds)).limit(1)))

    def take_waiting(self, seconds: float) -> list[str]:
        """Those jobs, marked as announced now, so that only one sweep sends each again."""
        free = select(jobs.c.number).where(_waiting(seconds)).with_for_update(skip_locked=True)
        with self._database.write() as connection:
            taken = connection.execute(
                update(jobs)
                .where(jobs.c.number.in_(free.correlate(None)))
                .values(announced_at=Clock())
                .returning(jobs.c.number, jobs.c.id)
            ).all()
            if taken:
                counters.add(connection, "recoveries", "message_resent", len(taken))
        return [job_id for _, job_id in sorted(taken)]


def _waiting(seconds: float) -> ColumnElement[bool]:
    return (jobs.c.state == "queued") & (jobs.c.announced_at < Clock() - seconds)


def _release(
    connection: Connection, which: ColumnElement[bool], why: Literal["lease_expired", "handed_back"]
) -> State | None:
    """Take a running job from its worker: back to the queue, unless it should not run again."""
    job = connection.execute(
        select(jobs.c.id, jobs.c.attempts, jobs.c.cancel_requested)
        .where(which)
        .with_for_update(skip_locked=why == "lease_expired")
    ).first()
    if job is None:
        return None
    attempts = job.attempts - (why == "handed_back")
    state: State
    values: dict[str, object] = {}
    if job.cancel_requested:
        state = "canceled"
    elif attempts >= MAX_ATTEMPTS:
        state, values = "failed", {"error": EXHAUSTED.to_dict()}
    else:
        state = "queued"
        values = {"attempts": attempts, "progress": 0, "started_at": None, "announced_at": Clock()}
    transition(connection, "running", state, jobs.c.id == job.id, **values)
    counters.add(connection, "recoveries", why)
    return state
