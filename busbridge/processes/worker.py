"""A supervised worker process. Its argument is the number of workers that share the cores."""

import os
import sys

from busbridge.processes.child import exit_with_supervisor
from service import logs
from service.settings import Settings

MOST_THREADS = 4


def solver_threads(concurrency: int) -> int | None:
    """An equal share of the cores. A lone worker leaves the choice to the solver."""
    if concurrency == 1:
        return None
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(max(cores // concurrency, 1), MOST_THREADS)


def main(concurrency: int) -> int:
    exit_with_supervisor()
    settings = Settings.from_env()
    logs.configure(settings.log_level)
    from worker.app import run  # Takes seconds, during which the supervisor may die.

    return run(settings, solver_threads(concurrency))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
