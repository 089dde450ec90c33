"""The threads of one search, and the archive that they fill."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain
from queue import SimpleQueue
from typing import Self, TypeVar

from solver.local_search.archive import Archive, Candidate
from solver.local_search.search import LocalSearch
from solver.model.problem import Problem
from solver.scenario import Orders, Strategy
from solver.simulation.itineraries import itineraries_of
from solver.simulation.underway import carry_on
from solver.simulation.violations import find_violations
from solver.stop import Stop
from solver.timetable.orders import from_itineraries
from solver.timetable.search_data import build_search_data

Task = TypeVar("Task")
Result = TypeVar("Result")
CALM_SHARE = 0.1  # of `max_seconds`
NEW_TERMS = ("strategy", "max_routes")


class SearchPool:
    """A task's result must not depend on the local search that it gets, or on other tasks."""

    def __init__(self, problem: Problem, strategy: Strategy, stop: Stop, threads: int) -> None:
        self.problem, self.strategy, self.stop, self.threads = problem, strategy, stop, threads
        self.data = build_search_data(problem, strategy)
        self.archive = Archive(problem.passengers)
        # The front that there would be with no limit on waiting, which shows the lie of the land.
        self.outline = Archive(problem.passengers)
        own = strategy == problem.options.strategy
        standing = _carrying_on(problem) if own else []
        self.carries_on = bool(standing)  # whether the first of the given plans is that
        self.given = [*standing, *(problem.options.starts if own else ())]
        self.starts = [
            from_itineraries(problem, self.data, itineraries_of(problem, orders))
            for orders in self.given
        ]
        buses = chain((bus.orders for bus in problem.standing.values()), *self.given)
        self._longest = max((len(bus.runs) for bus in buses), default=0)
        self._executor = ThreadPoolExecutor(threads, "search")
        self._all: list[LocalSearch] = []
        self.free_memory()
        self.add(self.map(LocalSearch.score, self.starts))

    def free_memory(self) -> None:
        """Start new local searches. Their room costs nothing until it is used."""
        hurried, stop = self.hurried, self.stop
        self._searches: SimpleQueue[LocalSearch] = SimpleQueue()
        self._all = [LocalSearch(self.data, stop, self._longest) for _ in range(self.threads)]
        for local in self._all:
            local.hurried, local.calm_until = hurried, stop.began + CALM_SHARE * stop.max_seconds
            self._searches.put(local)

    @property
    def has_work(self) -> bool:
        """Whether there is somebody to carry, and a bus to do it."""
        return bool(self.data.rules["max_buses"] and len(self.data.crowd.minutes))

    def add(self, plans: Iterable[Candidate]) -> None:
        plans = list(plans)
        self.archive.add(plans)
        if self.problem.options.max_wait_minutes is None:
            self.outline = self.archive
        else:
            self.outline.add(replace(plan, late=0) for plan in plans)

    def working_on(self, strategy: Strategy) -> "SearchPool":
        return SearchPool(self.problem, strategy, self.stop, self.threads)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error:
            self.stop.reason = "cancel"
        self._executor.shutdown(cancel_futures=True)

    def map(
        self, work: Callable[[LocalSearch, Task], Result], tasks: Iterable[Task]
    ) -> list[Result]:
        def run(task: Task) -> Result:
            local = self._searches.get()
            try:
                return work(local, task)
            finally:
                self._searches.put(local)

        return list(self._executor.map(run, tasks))

    def gather(
        self, work: Callable[[LocalSearch, Task], list[Candidate]], tasks: Iterable[Task]
    ) -> list[list[Candidate]]:
        """Do the tasks that there is time for, and put their plans in the archive."""
        results = self.map(lambda local, task: [] if self.stop() else work(local, task), tasks)
        self.add(plan for plans in results for plan in plans)
        return results

    @property
    def hurried(self) -> bool:
        """Whether some work was cut down to fit the time."""
        return any(local.hurried for local in self._all)

    @property
    def cramped(self) -> bool:
        return any(local.cramped for local in self._all)

    def hurry(self) -> None:
        self._all[0].hurried = True

    @property
    def work(self) -> int:
        """The steps that its searches have taken."""
        return sum(int(local.table.counts["work"]) for local in self._all)


def _carrying_on(problem: Problem) -> list[Orders]:
    """A re-plan's standing orders, unless its options no longer allow them."""
    if not problem.standing:
        return []
    orders = carry_on(problem)
    faults = find_violations(problem, orders, "", problem.options.strategy)
    return [] if any(fault.code in NEW_TERMS for fault in faults) else [orders]
