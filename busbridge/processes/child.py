"""A child never outlives its parent, even one that is killed with no chance to say so."""

import os
import threading
import time

PARENT_VARIABLE = "BUSBRIDGE_SUPERVISOR_PID"


def exit_with(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        os._exit(os.EX_UNAVAILABLE)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()


def exit_with_supervisor() -> None:
    exit_with(int(os.environ[PARENT_VARIABLE]))
