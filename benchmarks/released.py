"""Solves with any installed version of busbridge, so that two can be compared on equal terms.

Each version runs this file in a process of its own, which takes a scenario on each line.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Self


class Solver:
    """`python` is the interpreter of an environment that has busbridge."""

    def __init__(self, python: Path | str = sys.executable) -> None:
        # Isolated, and away from this checkout, so that each finds only its own version.
        self._process = subprocess.Popen(
            [str(python), "-I", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=tempfile.gettempdir(),
        )
        self._answer()

    def __call__(self, document: dict[str, Any], threads: int | None = None) -> dict[str, Any]:
        """The fields of a `runs.Run`."""
        print(json.dumps([document, threads]), file=self._process.stdin, flush=True)
        return self._answer()

    def _answer(self) -> dict[str, Any]:
        assert self._process.stdout
        return json.loads(self._process.stdout.readline())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()


def _serve() -> None:
    from solver.scenario import Scenario
    from solver.solve import solve, warm_up

    warm_up()
    print("{}", flush=True)
    for line in sys.stdin:
        document, threads = json.loads(line)
        scenario, began = Scenario.from_dict(document), time.monotonic()
        front = solve(scenario, threads=threads)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        answer = {
            "seconds": time.monotonic() - began,
            "points": [(plan.cost, plan.delay_minutes, plan.buses_used) for plan in front.plans],
            "megabytes": peak * (1 if sys.platform == "darwin" else 1024) / 1e6,
            "compromise": front.compromise,
            "unserved": front.plans[0].unserved,
            "stopped_by": front.stopped_by,
        }
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    _serve()
