"""What a worker does with one message: claim a job, solve it, and record how it ended."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from service.logs import redacted
from service.queue.broker import Broker
from service.store import Lease, Result, State, Store, StoreUnavailable
from solver.notices import Notice, ScenarioError
from solver.scenario import Scenario
from solver.solve import solve
from worker.flag import Flag
from worker.heartbeat import Heartbeat, job_fields

RETRY_SECONDS = 0.5
Value = TypeVar("Value")

log = logging.getLogger(__name__)


class Delivery:
    def __init__(
        self,
        store: Store,
        broker: Broker,
        lease_seconds: float,
        threads: int | None,
        stopping: Flag,
    ) -> None:
        self._store = store
        self._broker = broker
        self._lease_seconds = lease_seconds
        self._threads = threads
        self._stopping = stopping

    def handle(self, job_id: str) -> None:
        """Safe to repeat: the message for a job that is not queued does nothing."""
        if self._stopping.is_set():
            self._broker.announce(job_id)
            return
        try:
            lease = self._store.leases.claim(job_id)
        except StoreUnavailable as error:
            log.warning(
                "Job not claimed; a sweep sends it again: %s", error, extra={"job_id": job_id}
            )
            return
        if lease is None:
            return
        if lease.job_id != job_id:
            # Another job had the better right, and this one needs its message back.
            self._broker.announce(job_id)

        log.info("Job started", extra=job_fields(lease))
        with Heartbeat(self._store, lease, self._lease_seconds, self._stopping) as heartbeat:
            state = self._attempt(lease, heartbeat)
        state = state or heartbeat.handed_back
        if state == "queued":
            self._broker.announce(lease.job_id)
            log.info("Job handed back", extra=job_fields(lease))
        elif state:
            log.info("Job ended", extra=job_fields(lease) | {"state": state})
        else:
            log.warning("Job dropped: its lease is lost", extra=job_fields(lease))

    def _attempt(self, lease: Lease, heartbeat: Heartbeat) -> State | None:
        leases = self._store.leases
        try:
            result = self._solve(lease, heartbeat)
            if result is None:
                return self._patiently(lease, partial(leases.hand_back, lease))
            return self._patiently(lease, partial(leases.finish, lease, result))
        except Exception as error:
            # The same input would raise the same error again, so there is no second attempt.
            log.exception("The solver raised an error", extra=job_fields(lease))
            return self._patiently(lease, partial(leases.fail, lease, _reason(error)))

    def _solve(self, lease: Lease, heartbeat: Heartbeat) -> Result | None:
        """None if the search was broken off for any reason but the client's cancel."""
        found = self._patiently(lease, partial(self._read, lease))
        if found is None:
            return None
        began, scenario, starts_at = found
        with heartbeat.watching(scenario.options.max_seconds):
            front = solve(
                scenario,
                progress=heartbeat.report,
                canceled=heartbeat.should_stop,
                threads=self._threads,
                began=began,
            )
            if front.stopped_by == "cancel" and not heartbeat.canceled:
                return None
            return Result.from_front(front, starts_at)

    def _read(self, lease: Lease) -> tuple[float, Scenario, str | None] | None:
        """`max_seconds` counts from here: reading is part of set-up, but an outage is not."""
        began = time.monotonic()
        clean = self._store.jobs.scenario(lease.job_id)
        return None if clean is None else (began, Scenario.from_dict(clean), clean.get("starts_at"))

    def _patiently(self, lease: Lease, call: Callable[[], Value]) -> Value | None:
        """Wait out a database that is down or full. Gives up only when the worker must stop."""
        reported = False
        while True:
            try:
                return call()
            except StoreUnavailable as error:
                if not reported:
                    log.warning("Waiting for the database: %s", error, extra=job_fields(lease))
                    reported = True
                if self._stopping.is_set():
                    return None
                time.sleep(RETRY_SECONDS)


def _reason(error: Exception) -> Notice:
    if isinstance(error, ScenarioError):
        return error.faults[0]
    cause = redacted(f"{type(error).__name__}: {error}".splitlines()[0])[:300]
    return Notice("solver_error", f"The solver failed ({cause}). The worker's log has the details.")
