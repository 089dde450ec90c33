"""The thread beside a running job: it keeps the lease, stores progress, and hears a cancel."""

import logging
import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from service.store import Lease, State, Store, StoreUnavailable
from worker.flag import Flag

TICK_SECONDS = 0.1
PROGRESS_SECONDS = 0.25
# A search this far past twice its `max_seconds` is stuck, and would hold its lease for ever.
STUCK_SECONDS = 120

log = logging.getLogger(__name__)


def job_fields(lease: Lease) -> dict[str, object]:
    """What every log line about a job carries."""
    return {"job_id": lease.job_id, "request_id": lease.request_id, "attempt": lease.attempt}


class Heartbeat:
    def __init__(self, store: Store, lease: Lease, lease_seconds: float, stopping: Flag) -> None:
        self.canceled = False
        self.handed_back: State | None = None
        self._leases = store.leases
        self._lease = lease
        self._renew_seconds = lease_seconds / 3
        self._stopping = stopping
        self._lost = False
        self._progress = self._stored_progress = 0.0
        self._renewed_at = time.monotonic()
        self._stuck_at = math.inf
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="heartbeat", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def report(self, progress: float) -> None:
        # 1 is kept for the moment when the result is stored.
        self._progress = round(min(progress, 0.99), 3)

    def should_stop(self) -> bool:
        return self.canceled or self._lost

    @contextmanager
    def watching(self, max_seconds: float) -> Iterator[None]:
        self._stuck_at = time.monotonic() + 2 * max_seconds + STUCK_SECONDS
        try:
            yield
        finally:
            self._stuck_at = math.inf

    def _run(self) -> None:
        while not self._done.wait(TICK_SECONDS) and not self._lost:
            # An outage does not stop the search: its result is stored when the database is back.
            with suppress(StoreUnavailable):
                self._beat()
            self._lost |= self._stopping.is_set() and not self.canceled
            if time.monotonic() > self._stuck_at:
                log.error("The solver is stuck; exiting", extra=job_fields(self._lease))
                os._exit(os.EX_SOFTWARE)  # Compiled code cannot be interrupted in any other way.

    def _beat(self) -> None:
        canceled = self._leases.cancel_requested(self._lease)
        if canceled is None:
            self._lost = True
            return
        self.canceled = canceled
        if self._stopping.is_set() and not canceled:
            # Done here and now, in case the process is killed before the search has wound down.
            self.handed_back = self._leases.hand_back(self._lease)
            self._lost = True
            return
        progress, silence = self._progress, time.monotonic() - self._renewed_at
        moved = progress != self._stored_progress
        if silence >= self._renew_seconds or (moved and silence >= PROGRESS_SECONDS):
            self._leases.renew(self._lease, progress)
            self._stored_progress, self._renewed_at = progress, time.monotonic()
