"""Stress tests take turns, so that they hold one core and a few threads of a process at most."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from service.http.problems import Refusal

PLACES = 3

_places = threading.BoundedSemaphore(PLACES)
_turn = threading.Lock()


@contextmanager
def stress_turn() -> Iterator[None]:
    """Refuses at once when the places are taken: to wait for one would hold a thread too."""
    if not _places.acquire(blocking=False):
        detail = "The service is busy with other stress tests. Try again shortly."
        raise Refusal(503, detail, {"Retry-After": "2"})
    try:
        with _turn:
            yield
    finally:
        _places.release()
