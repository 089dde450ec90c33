"""One Celery worker, which solves one job at a time in its own process.

It uses Celery's solo pool, and `busbridge worker --concurrency N` supervises N of them. The
prefork pool does not fit: it would fork with SQLite files open, it gives a child four seconds to
start where a first compile needs a minute, and on a polled transport its children share a lock
that a killed one never releases.
"""

import gc
import logging
import os
import secrets
import signal
import socket

from celery import Celery
from celery.worker import state
from celery.worker.consumer import Consumer
from kombu import Connection

from service.queue.broker import TASK, Broker, celery_app
from service.settings import Settings
from service.store import Store, schema
from solver.solve import warm_up
from worker.delivery import Delivery
from worker.flag import Flag
from worker.sweeper import Sweeper
from worker.webhooks import WebhookSender

log = logging.getLogger(__name__)


class PromptConsumer(Consumer):
    """Tries a lost broker every second, where Celery backs off to half a minute."""

    def ensure_connected(self, conn: Connection) -> Connection:
        def report(error: Exception, _interval: float) -> None:
            log.warning("Waiting for the broker: %s", error)

        conn.ensure_connection(
            report, interval_start=1, interval_step=0, interval_max=1, callback=state.maybe_shutdown
        )
        return super().ensure_connected(conn)


def create_app(settings: Settings, delivery: Delivery) -> Celery:
    app = celery_app(settings)
    app.conf.update(
        # Together these keep a busy worker from holding a second message that another could take.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        # A job depends on its lease, not on its message, so it outlives a lost connection.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        # Access to the broker must not be enough to give a worker orders.
        worker_enable_remote_control=False,
    )

    @app.task(name=TASK, shared=False)
    def solve(job_id: str) -> None:
        delivery.handle(job_id)

    return app


def run(settings: Settings, threads: int | None) -> int:
    """Work until SIGTERM, and return the exit code."""
    log.info("Loading the solver; the very first time, compiling it takes up to a minute")
    warm_up()
    gc.freeze()  # The compiler's objects last for good; going through them slows jobs and exit.

    stopping = Flag()

    def stop(*_: object) -> None:
        state.should_stop = os.EX_OK
        stopping.set()

    signal.signal(signal.SIGTERM, stop)
    name = f"{os.getpid()}-{secrets.token_hex(4)}@{socket.gethostname()}"
    store, broker = Store(settings), Broker(settings)
    schema.check_when_reached(store.database)
    app = create_app(settings, Delivery(store, broker, settings.lease_seconds, threads, stopping))
    app.set_current()
    worker = app.WorkController(
        hostname=name,
        pool_cls="solo",
        concurrency=1,
        consumer_cls=PromptConsumer,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    )
    with (
        Sweeper(store, broker, settings.lease_seconds, name),
        WebhookSender(store, settings.lease_seconds),
    ):
        log.info("Worker ready", extra={"worker": name})
        worker.start()
    broker.close()
    store.close()
    return worker.exitcode or os.EX_OK
