"""The API under gunicorn. As a supervised process, it takes the arguments of `main`."""

import gc
import json
import logging
import socket
import sys
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from busbridge.processes.child import exit_with, exit_with_supervisor
from busbridge.processes.memory import return_large_blocks
from service import logs
from service.settings import Settings

THREADS = 8
GRACE_SECONDS = 6  # for requests in flight
SMALLEST_SCENARIO = {
    "stations": [{"id": "A"}, {"id": "B"}],
    "lines": [{"id": "1", "stations": ["A", "B"]}],
    "closures": [{"line": "1", "from": "A", "to": "B"}],
    "demand": [{"from": "A", "to": "B", "passengers": 1}],
    "depots": [],
    "bus": {"capacity": 1, "cost_per_hour": 1, "cost_per_dispatch": 1},
    "travel": {"loaded_kmh": 1, "empty_kmh": 1, "km": {"A": {"B": 1}}},
}


class RootLogger(Logger):
    """Sends gunicorn's own messages through our JSON handler."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True
        self.error_log.setLevel(logging.NOTSET)


def write_problem(client: socket.socket, status: int, _reason: str, message: str) -> None:
    """Gunicorn's own refusals, such as of a URL that is too long, in the form of all others."""
    title = HTTPStatus(status).phrase
    if message.startswith("Invalid Request Line"):
        message = "The request line is malformed. Percent-encode spaces and non-ASCII in a URL."
    problem = {"type": "about:blank", "title": title, "status": status, "detail": message or title}
    body = json.dumps(problem)
    head = (
        f"HTTP/1.1 {status} {title}\r\nConnection: close\r\n"
        f"Content-Type: application/problem+json\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    util.write_nonblock(client, (head + body).encode())


class Server(BaseApplication):
    """Threads in several processes, so that polls are answered while a large body is checked."""

    def __init__(self, create: Callable[[], Any], descriptor: int, processes: int) -> None:
        self._create = create
        self._options = {
            "bind": f"fd://{descriptor}",
            "workers": processes,
            "worker_class": "gthread",
            "threads": THREADS,
            "timeout": 60,
            "graceful_timeout": GRACE_SECONDS,
            "keepalive": 5,
            "limit_request_line": 8190,
            "forwarder_headers": "",
            "logger_class": RootLogger,
            "control_socket_disable": True,
            "proc_name": "busbridge api",
            "post_fork": lambda _arbiter, worker: exit_with(worker.ppid, GRACE_SECONDS),
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return self._create()


def run(settings: Settings, descriptor: int, processes: int, locked: bool) -> None:
    """Serve on a listening socket, which this takes over. Exits the process when it ends."""
    from service.app import create_app
    from service.schemas import read_scenario
    from service.store import schema

    def create() -> Any:
        app = create_app(settings)
        store = app.extensions["busbridge"].store
        schema.check_when_reached(store.database)
        if locked:
            store.keys.keep_locked()
        return app

    return_large_blocks()
    # Load the compiled routing before the fork, so that no request waits for it. The application
    # is created after the fork, so that no connection is shared.
    read_scenario(SMALLEST_SCENARIO)
    gc.freeze()  # The collector would copy the shared pages, and spend seconds on them at exit.
    util.write_error = write_problem  # Gunicorn has no setting for its error page.
    Server(create, descriptor, processes).run()


def main(descriptor: int, processes: int, locked: int) -> None:
    exit_with_supervisor()
    settings = Settings.from_env()
    logs.configure(settings.log_level)
    run(settings, descriptor, processes, bool(locked))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
