"""The figures behind `/metrics`."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import accumulate
from typing import get_args

from sqlalchemy import func, select

from service.store.counters import SOLVE_SECONDS_BOUNDS
from service.store.database import Clock, Database
from service.store.outbox import Outcome
from service.store.states import FINAL, UNFINISHED
from service.store.tables import counters, jobs, webhook_events

RECOVERIES = ("lease_expired", "handed_back", "message_resent")


@dataclass(frozen=True)
class Reading:
    """`solve_seconds_buckets` are (upper bound, jobs at or below it), and end with infinity."""

    queued: int
    running: int
    oldest_queued_seconds: float
    outcomes: dict[str, int]
    recoveries: dict[str, int]
    solve_seconds_buckets: list[tuple[float, int]]
    solve_seconds_sum: float
    undelivered_webhooks: int
    oldest_undelivered_seconds: float
    webhook_attempts: dict[str, int]


class Metrics:
    def __init__(self, database: Database) -> None:
        self._database = database

    def read(self) -> Reading:
        unfinished = self._database.read(
            select(jobs.c.state, func.count(), func.min(jobs.c.created_at))
            .where(jobs.c.state.in_(UNFINISHED))
            .group_by(jobs.c.state)
        )
        now = datetime.now(UTC)
        counts = {state: count for state, count, _ in unfinished}
        oldest = next((first for state, _, first in unfinished if state == "queued"), now)
        totals = {(r.name, r.label): r.value for r in self._database.read(select(counters))}
        ((undelivered, waited),) = self._database.read(
            select(func.count(), Clock() - func.min(webhook_events.c.stored_at))
        )

        def total(name: str, label: str) -> int:
            return int(totals.get((name, label), 0))

        solved = accumulate(total("solve_seconds", str(bound)) for bound in SOLVE_SECONDS_BOUNDS)
        return Reading(
            queued=counts.get("queued", 0),
            running=counts.get("running", 0),
            oldest_queued_seconds=max((now - oldest).total_seconds(), 0),
            outcomes={state: total("outcomes", state) for state in FINAL},
            recoveries={kind: total("recoveries", kind) for kind in RECOVERIES},
            solve_seconds_buckets=list(zip(SOLVE_SECONDS_BOUNDS, solved, strict=True)),
            solve_seconds_sum=totals.get(("solve_seconds", "sum"), 0.0),
            undelivered_webhooks=undelivered,
            oldest_undelivered_seconds=max(waited or 0, 0),
            webhook_attempts={kind: total("webhook_attempts", kind) for kind in get_args(Outcome)},
        )
