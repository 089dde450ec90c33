"""Messages to the workers. A message is only a hint that names a job: it may be lost or doubled."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from celery import Celery
from celery.loaders.base import BaseLoader
from kombu import Connection

from service.queue.embedded_broker import QUEUE, Channel
from service.settings import Settings
from service.urls import RedisAddress

TASK = "busbridge.solve"
PROBE_KEY = "busbridge.probe"
TIMEOUT_SECONDS = 2
Answer = TypeVar("Answer")

log = logging.getLogger(__name__)


class _NoConfiguration(BaseLoader):
    def read_configuration(self, env: str = "") -> None:
        return None


class _OwnCelery(Celery):
    """Deaf to the CELERY_* variables, which are meant for another program. Celery would put them
    before any setting."""

    backend_cls = "disabled"

    def __init__(self, url: str) -> None:
        super().__init__("busbridge", loader=_NoConfiguration, set_as_current=False, fixups=[])
        self._url = url
        self.conf.update(broker_read_url=url, broker_write_url=url)

    def connection_for_read(self, url: str | None = None, **options: Any) -> Connection:
        return super().connection_for_read(self._url, **options)

    def connection_for_write(self, url: str | None = None, **options: Any) -> Connection:
        return super().connection_for_write(self._url, **options)


def celery_app(settings: Settings) -> Celery:
    """What senders and workers agree on."""
    broker = settings.broker
    if isinstance(broker, RedisAddress):
        app = _OwnCelery(broker.url)
        app.conf.update(_redis_options(broker))
    else:
        app = _OwnCelery(broker.render_as_string())
        app.conf.update(broker_transport="service.queue.embedded_broker:Transport")
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        accept_content=["json"],
        broker_connection_timeout=TIMEOUT_SECONDS,
    )
    return app


def _redis_options(address: RedisAddress) -> dict[str, Any]:
    return {
        "broker_use_ssl": address.tls or False,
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
        self._threads = ThreadPoolExecutor(max_workers=3, thread_name_prefix="broker")
        self._lock = threading.Lock()
        self._unsent: list[str] = []
        self._sending = False
        self._probes: dict[Callable[[Any], Any], Future[Any]] = {}

    def announce(self, *job_ids: str) -> None:
        """Call after the commit. Returns at once; a worker's sweep repeats a send that fails."""
        with self._lock:
            self._unsent += job_ids
            if not self._sending:
                self._sending = True
                self._threads.submit(self._send_all)

    def depth(self) -> int | None:
        """How many messages wait for a worker; None if the broker does not answer in time."""
        return self._probe(_count)

    def reachable(self) -> bool:
        """Whether it takes messages. A replica, or a Redis that is full, answers and takes none."""
        return bool(self._probe(_write))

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

    def _probe(self, question: Callable[[Any], Answer]) -> Answer | None:
        """Callers share a question that is under way, so a broker that hangs fills no queue."""
        with self._lock:
            probe = self._probes.get(question)
            if probe is None or probe.done():
                probe = self._probes[question] = self._threads.submit(self._ask, question)
        try:
            return probe.result(TIMEOUT_SECONDS)
        except TimeoutError:
            return None

    def _ask(self, question: Callable[[Any], Answer]) -> Answer | None:
        try:
            with self._app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                return question(connection.default_channel)
        except Exception as error:
            log.warning("The broker cannot be used: %s", error)
            return None


def _count(channel: Any) -> int:
    return channel.queue_declare(QUEUE).message_count


def _write(channel: Any) -> bool:
    if isinstance(channel, Channel):
        channel.try_writing()
    else:
        with channel.conn_or_acquire() as redis:
            redis.lpush(PROBE_KEY, "")
            redis.delete(PROBE_KEY)
    return True
