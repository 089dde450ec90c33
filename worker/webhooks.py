"""Sending webhooks. Every worker does, busy or idle, and needs no broker for it."""

import json
import logging
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Self

from service.store import Attempt, Store, StoreUnavailable
from worker.posting import post

POLL_SECONDS = 0.25
OUTAGE_SECONDS = 2
PARTING_SECONDS = 1
AT_ONCE = 4  # For each receiver, so that one that hangs takes no other's turn.

log = logging.getLogger(__name__)


class WebhookSender:
    """One thread talks to the database, and each request has a thread of its own."""

    def __init__(self, store: Store, lease_seconds: float) -> None:
        self._outbox = store.outbox
        self._renew_seconds = lease_seconds / 3
        self._renewed_at = time.monotonic()
        self._in_flight: dict[Attempt, Future[str | None]] = {}
        self._answered = threading.Event()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, name="webhooks", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._answered.set()
        self._thread.join()
        wait(self._in_flight.values(), PARTING_SECONDS)
        with suppress(StoreUnavailable):
            self._settle_answered()
            self._outbox.hand_back(self._in_flight)

    def _run(self) -> None:
        while not self._done.is_set():
            self._answered.clear()
            try:
                self._settle_answered()
                self._renew_unanswered()
                self._send_due()
            except StoreUnavailable as error:
                log.warning("Webhooks wait for the database: %s", error)
                self._done.wait(OUTAGE_SECONDS)
            except Exception:
                log.exception("Webhooks could not be sent")
                self._done.wait(OUTAGE_SECONDS)
            else:
                self._answered.wait(POLL_SECONDS)

    def _settle_answered(self) -> None:
        for attempt in [attempt for attempt, answer in self._in_flight.items() if answer.done()]:
            error = self._in_flight[attempt].result()
            outcome = self._outbox.settle(attempt, error)
            del self._in_flight[attempt]
            if outcome == "delivered":
                log.info("Webhook delivered", extra=_fields(attempt))
            elif outcome == "failed":
                log.warning("Webhook failed: %s", error, extra=_fields(attempt))
            else:
                log.error("Webhook given up after a day: %s", error, extra=_fields(attempt))

    def _renew_unanswered(self) -> None:
        if time.monotonic() - self._renewed_at >= self._renew_seconds:
            self._outbox.renew(self._in_flight)
            self._renewed_at = time.monotonic()

    def _send_due(self) -> None:
        for receiver_id in self._outbox.receivers_due():
            room = AT_ONCE - sum(attempt.receiver_id == receiver_id for attempt in self._in_flight)
            for attempt in self._outbox.take(receiver_id, room) if room else []:
                answer = Future[str | None]()
                # Not a pool's thread: the process would wait for that when it exits.
                threading.Thread(target=self._post, args=[attempt, answer], daemon=True).start()
                self._in_flight[attempt] = answer

    def _post(self, attempt: Attempt, answer: Future[str | None]) -> None:
        try:
            answer.set_result(post(attempt))
        except Exception as error:
            # Only its kind is told, since its text may quote the URL.
            answer.set_result(f"it could not be sent ({type(error).__name__})")
        self._answered.set()


def _fields(attempt: Attempt) -> dict[str, object]:
    event = json.loads(attempt.body)
    kind = event["type"].partition(".")[0]
    return {
        "receiver": attempt.receiver_name,
        "webhook_id": attempt.event_id,
        "event": event["type"],
        f"{kind}_id": event["data"]["id"],
        "attempt": attempt.number,
    }
