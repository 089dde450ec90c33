"""Solves in a fresh process, so that its peak memory is its own."""

import json
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from benchmarks.annealed import annealed_front
from benchmarks.integer_program import integer_front
from benchmarks.released import Solver
from solver.kernels.compiling import Floats
from solver.local_search.archive import shortfalls
from solver.problem import Problem, build_problem
from solver.scenario import Scenario
from solver.solve import solve, warm_up

Document = dict[str, Any]
NANCHANG = Path(__file__).parent.parent / "examples" / "nanchang.json"
YARDSTICKS: dict[str, Callable[[Problem], Floats | None]] = {
    "integer": integer_front,
    "integer_plain": partial(integer_front, cuts=False),
    "annealed": annealed_front,
}


@dataclass(frozen=True)
class Run:
    points: Floats  # rows of cost, delay and buses, cheapest first
    seconds: float
    megabytes: float
    compromise: int = 0
    unserved: int = 0
    stopped_by: str = ""
    delay_gap: float | None = None

    @classmethod
    def by(cls, solver: Solver, document: Document, threads: int | None = None) -> Self:
        answer = solver(document, threads)
        return cls(np.array(answer.pop("points")), **answer)

    def gaps(self, reference: Floats) -> Floats:
        """For each plan of the reference; infinite if this front leaves somebody behind."""
        return shortfalls(self.points[:, :2], reference[:, :2]) + (np.inf if self.unserved else 0)


def read(path: Path) -> Document:
    return json.loads(path.read_text(encoding="utf-8"))


def with_options(document: Document, **options: Any) -> Document:
    return document | {"options": document.get("options", {}) | options}


def reference_for(path: Path, strategy: str, folder: Path | None) -> Floats | None:
    """The `points` of SCENARIO.STRATEGY.json in the folder: rows of cost and delay."""
    file = folder / f"{path.stem}.{strategy}.json" if folder else None
    return np.array(read(file)["points"]) if file and file.exists() else None


def run_all(documents: Sequence[Document], processes: int = 1) -> list[Run]:
    """`options.algorithm` may also name a yardstick. One that does not apply has no points."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(processes, context, initializer=warm_up) as pool:
        return list(pool.map(_run, documents))


def cost_at(points: Floats, delay: float) -> float:
    """The least cost of a plan with no more than this delay; NaN if there is none."""
    fitting = points[points[:, 1] <= delay, 0]
    return float(fitting.min()) if len(fitting) else np.nan


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def _run(document: Document) -> Run:
    yardstick = YARDSTICKS.get(document["options"].get("algorithm"))
    if yardstick:
        began = time.monotonic()
        points = yardstick(
            build_problem(Scenario.from_dict(with_options(document, algorithm="hybrid")))
        )
        return Run(
            np.zeros((0, 3)) if points is None else points, time.monotonic() - began, _peak()
        )
    front = solve(Scenario.from_dict(document))
    return Run(
        np.array([(plan.cost, plan.delay_minutes, plan.buses_used) for plan in front.plans]),
        front.solve_seconds,
        _peak(),
        front.compromise,
        front.plans[0].unserved,
        front.stopped_by,
        front.delay_gap,
    )


def _peak() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
