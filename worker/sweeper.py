"""Recovery. Every worker sweeps, busy or idle, so there is no scheduler to forget."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from service.queue.broker import Broker
from service.store import Store, StoreUnavailable

log = logging.getLogger(__name__)


class Sweeper:
    """Two threads, so that a broker that hangs does not delay the recovery of leases."""

    def __init__(self, store: Store, broker: Broker, lease_seconds: float, name: str) -> None:
        self._store = store
        self._broker = broker
        self._name = name
        self._interval = min(lease_seconds / 3, 2)
        self._reported_at = -math.inf
        self._yielded = False
        self._done = threading.Event()
        self._threads = [
            threading.Thread(target=self._repeat, args=[sweep], name=sweep.__name__, daemon=True)
            for sweep in (self.sweep_leases, self.sweep_messages)
        ]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        for thread in self._threads:
            thread.join()
        with suppress(StoreUnavailable):
            self._store.workers.leave(self._name)

    def sweep_leases(self) -> None:
        """Say that this worker lives, and queue again the jobs of those that fell silent."""
        self._store.workers.report(self._name)
        before, self._reported_at = self._reported_at, time.monotonic()
        # After an outage every lease looks silent. Their holders get one turn to renew them.
        after_gap = self._reported_at - before > max(1.5 * self._interval, 1)
        self._yielded = after_gap and not self._yielded
        if self._yielded:
            return
        for job_id, state in self._store.leases.recover_silent().items():
            log.warning("Job taken from a silent worker", extra={"job_id": job_id, "state": state})
            if state == "queued":
                self._broker.announce(job_id)

    def sweep_messages(self) -> None:
        """Send again the jobs that wait although the broker holds nothing.

        While it holds anything, workers have yet to be woken, and each takes the job that is first
        in line whatever the message names. So a long queue is never sent twice.
        """
        leases, waited = self._store.leases, max(self._interval, 1)
        if leases.has_waiting(waited) and self._broker.depth() == 0:
            job_ids = leases.take_waiting(waited)
            if job_ids:
                fields = {"job_id": job_ids[0], "jobs": len(job_ids)}
                log.warning("Jobs sent again: their messages were lost", extra=fields)
                self._broker.announce(*job_ids)

    def _repeat(self, sweep: Callable[[], None]) -> None:
        while True:
            try:
                sweep()
            except StoreUnavailable as error:
                log.warning("Sweep skipped: %s", error)
            except Exception:
                log.exception("Sweep failed")
            if self._done.wait(self._interval):
                return
