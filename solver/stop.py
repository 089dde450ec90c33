"""When a search must end early, and how far it has come."""

import time
from collections.abc import Callable
from typing import Literal

StoppedBy = Literal["converged", "generations", "max_seconds", "cancel"]


class Stop:
    """The deadline and the caller's cancel. Any thread may ask it."""

    def __init__(
        self,
        max_seconds: float,
        canceled: Callable[[], bool] | None = None,
        progress: Callable[[float], None] | None = None,
        began: float | None = None,
    ) -> None:
        self.max_seconds = max_seconds
        self.reason: StoppedBy | None = None
        self.reserve = 0.0  # seconds kept back, to finish the plans in
        self._canceled, self._progress = canceled, progress
        self.began, self._done = time.monotonic() if began is None else began, 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def seconds_left(self) -> float:
        """For the search."""
        return self.max_seconds - self.reserve - self.seconds

    def __call__(self) -> bool:
        """Whether to stop now. A caller that hears yes cuts its work short, so it is recorded."""
        if self.reason is None and self._canceled and self._canceled():
            self.reason = "cancel"
        elif self.reason is None and self.seconds_left <= 0:
            self.reason = "max_seconds"
        self.report(self.seconds / self.max_seconds)
        return self.reason is not None

    def report(self, done: float) -> None:
        """Progress never goes back, and only a stored result counts as 1."""
        self._done = min(max(self._done, done), 0.99)
        if self._progress:
            self._progress(self._done)
