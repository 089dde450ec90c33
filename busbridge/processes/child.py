"""A child ends with its parent, even one that is killed with no chance to say so."""

import os
import signal
import threading
import time

PARENT_VARIABLE = "BUSBRIDGE_SUPERVISOR_PID"


def exit_with(parent: int, grace_seconds: float = 0) -> None:
    """With a grace, it first gets SIGTERM, and so long to finish what it has taken on."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        if grace_seconds:
            os.kill(os.getpid(), signal.SIGTERM)
            time.sleep(grace_seconds)
        os._exit(os.EX_UNAVAILABLE)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()


def exit_with_supervisor() -> None:
    exit_with(int(os.environ[PARENT_VARIABLE]))
