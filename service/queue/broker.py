"""Messages to the workers. A message is only a hint that names a job: it may be lost or doubled."""

import logging
import ssl
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from celery import Celery

from service.queue.embedded_broker import QUEUE
from service.settings import Settings

TASK = "busbridge.solve"
TIMEOUT_SECONDS = 2

log = logging.getLogger(__name__)


def celery_app(settings: Settings) -> Celery:
    """What senders and workers agree on."""
    app = Celery("busbridge", set_as_current=False, fixups=[])
    app.conf.update(
        _transport(settings),
        task_default_queue=QUEUE,
        task_ignore_result=True,
        accept_content=["json"],
        broker_connection_timeout=TIMEOUT_SECONDS,
    )
    return app


def _transport(settings: Settings) -> dict[str, Any]:
    # `broker_url` would give way to a CELERY_BROKER_URL that is meant for another program.
    embedded = settings.embedded_broker
    url = embedded.render_as_string() if embedded else settings.broker_url
    urls = {"broker_read_url": url, "broker_write_url": url}
    if embedded:
        return urls | {"broker_transport": "service.queue.embedded_broker:Transport"}
    # Left alone, Kombu would not check the server's certificate.
    verify = url.startswith("rediss:") and "ssl_cert_reqs" not in url
    return urls | {
        "broker_use_ssl": {"ssl_cert_reqs": ssl.CERT_REQUIRED} if verify else False,
        "broker_transport_options": {
            "socket_connect_timeout": TIMEOUT_SECONDS,
            "socket_timeout": TIMEOUT_SECONDS,
            "socket_keepalive": True,
            "health_check_interval": 5,
            # Leases do the recovering, so Redis need not keep delivered messages until a visibility
            # timeout. Besides, an acknowledgement that cannot reach Redis never frees its prefetch
            # slot, and that worker would take no job again.
            "ack_emulation": False,
        },
    }


class Broker:
    """Talks to the broker on threads of its own, so that one that hangs holds up no caller."""

    def __init__(self, settings: Settings) -> None:
        self._app = celery_app(settings)
        self._threads = ThreadPoolExecutor(max_workers=2, thread_name_prefix="broker")
        self._lock = threading.Lock()
        self._unsent: list[str] = []
        self._sending = False
        self._probe: Future[int | None] | None = None

    def announce(self, *job_ids: str) -> None:
        """Call after the commit. Returns at once; a worker's sweep repeats a send that fails."""
        with self._lock:
            self._unsent += job_ids
            if not self._sending:
                self._sending = True
                self._threads.submit(self._send_all)

    def depth(self) -> int | None:
        """How many messages wait for a worker; None if the broker does not answer in time."""
        with self._lock:
            if self._probe is None or self._probe.done():
                self._probe = self._threads.submit(self._count)
            probe = self._probe
        try:
            return probe.result(TIMEOUT_SECONDS)
        except TimeoutError:
            return None

    def reachable(self) -> bool:
        return self.depth() is not None

    def close(self) -> None:
        """Waits until what was announced is sent, or has failed."""
        self._threads.shutdown()
        self._app.close()

    def _send_all(self) -> None:
        while True:
            with self._lock:
                job_ids, self._unsent = self._unsent, []
                self._sending = bool(job_ids)
            if not job_ids:
                return
            self._send(job_ids)

    def _send(self, job_ids: list[str]) -> None:
        try:
            with self._app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                for job_id in job_ids:
                    self._app.send_task(
                        TASK, [job_id], connection=connection, retry=False, ignore_result=True
                    )
        except Exception as error:  # Each transport has errors of its own, and all mean the same.
            log.warning(
                "The broker took no message; the jobs are stored and will be sent again: %s",
                error,
                extra={"job_id": job_ids[0], "jobs": len(job_ids)},
            )

    def _count(self) -> int | None:
        try:
            with self._app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                return connection.default_channel.queue_declare(QUEUE).message_count
        except Exception as error:
            log.warning("The broker does not answer: %s", error)
            return None
