"""Keeps child processes running until a signal says stop."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass

from busbridge.processes.child import PARENT_VARIABLE
from worker.flag import Flag

TICK_SECONDS = 0.05
# Less than the ten seconds that Docker allows, so that it is never the one to kill.
STOP_SECONDS = 8
LONGEST_DELAY_SECONDS = 5

log = logging.getLogger(__name__)


@dataclass
class Part:
    """A module of this package, run in an interpreter of its own."""

    name: str
    arguments: Sequence[object] = ()
    pass_fds: Sequence[int] = ()
    _process: subprocess.Popen[bytes] | None = None
    _started_at: float = 0
    _delay: float = 0

    def keep_running(self) -> None:
        now = time.monotonic()
        if self._process is None:
            if now >= self._started_at + self._delay:
                self._start()
        elif (code := self._process.poll()) is not None:
            # A part that dies at once is tried ever more slowly.
            short_lived = now - self._started_at < LONGEST_DELAY_SECONDS
            self._delay = min(2 * self._delay + 0.5, LONGEST_DELAY_SECONDS) if short_lived else 0
            self._process = None
            log.warning("The %s ended; starting it again", self.name, extra={"exit_code": code})

    def ask_to_stop(self) -> None:
        if self._process:
            self._process.terminate()

    def end_by(self, deadline: float) -> None:
        if self._process is None:
            return
        try:
            self._process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            log.warning("The %s did not stop in time, and is killed", self.name)
            self._process.kill()
            self._process.wait()

    def _start(self) -> None:
        # -P keeps the working directory, which may hold a `service` of its own, off sys.path.
        command = [sys.executable, "-P", "-m", f"{__package__}.{self.name}"]
        self._started_at = time.monotonic()
        # The child inherits the blocked signal: Ctrl-C reaches the whole group, and is ours alone.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self._process = subprocess.Popen(
                [*command, *map(str, self.arguments)],
                stdin=subprocess.DEVNULL,
                pass_fds=self.pass_fds,
                env=os.environ | {PARENT_VARIABLE: str(os.getpid())},
            )
        except OSError as error:  # Out of memory or of processes, which may pass.
            self._delay = LONGEST_DELAY_SECONDS
            log.error("The %s cannot be started: %s", self.name, error)
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def supervise(parts: Sequence[Part]) -> None:
    """Returns after SIGINT or SIGTERM, once every part has ended."""
    stopping = Flag()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    try:
        while not stopping.is_set():
            for part in parts:
                part.keep_running()
            time.sleep(TICK_SECONDS)
    finally:
        log.info("Stopping")
        deadline = time.monotonic() + STOP_SECONDS
        for part in parts:
            part.ask_to_stop()
        for part in parts:
            part.end_by(deadline)
