"""Large requests take turns, so that a process holds only one of them unfolded in memory.

Reading one is Python code under the interpreter's lock, so side by side they would end no sooner.
"""

import threading
from contextlib import ExitStack

from flask import g

from service.http.problems import RETRY_LATER, Refusal

# Half of a process's threads: the others stay free for polls and for small requests.
PLACES = 4
PLACE_SECONDS = 1

_places = threading.BoundedSemaphore(PLACES)
_turn = threading.Lock()


def take_turn() -> None:
    """Waits until no other large request is in hand. Refuses when too many wait already."""
    if not _places.acquire(timeout=PLACE_SECONDS):
        detail = "The service is busy with other large requests. Try again shortly."
        raise Refusal(503, detail, RETRY_LATER)
    g.turn = ExitStack()
    g.turn.callback(_places.release)
    g.turn.enter_context(_turn)


def end_turn(_error: BaseException | None) -> None:
    """Runs before the reply is sent, so a client that reads slowly holds up nobody."""
    if "turn" in g:
        g.pop("turn").close()
