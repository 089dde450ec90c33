"""The threads of one search, and the archive that they fill."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Self, TypeVar

from solver.kernels.compiling import Ints
from solver.local_search.archive import Archive, Candidate
from solver.local_search.search import LocalSearch
from solver.local_search.search_data import build_search_data
from solver.local_search.solution import from_itineraries
from solver.model.problem import Problem
from solver.scenario import Strategy
from solver.simulation.itineraries import itineraries_of
from solver.stop import Stop

Task = TypeVar("Task")
Result = TypeVar("Result")


class SearchPool:
    """A task's result must not depend on the local search that it gets, or on other tasks."""

    def __init__(self, problem: Problem, strategy: Strategy, stop: Stop, threads: int) -> None:
        self.problem, self.strategy, self.stop, self.threads = problem, strategy, stop, threads
        self.data = build_search_data(problem, strategy)
        self.archive = Archive(problem.passengers)
        orders = problem.options.start_from if strategy == problem.options.strategy else None
        longest = max((len(bus.runs) for bus in orders or ()), default=0)
        self._executor = ThreadPoolExecutor(threads, "search")
        self._searches: SimpleQueue[LocalSearch] = SimpleQueue()
        for _ in range(threads):
            self._searches.put(LocalSearch(self.data, stop, longest))
        self.starts = [from_itineraries(problem, itineraries_of(problem, orders))] if orders else []
        self.archive.add(self.map(LocalSearch.score, self.starts))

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
        self.archive.add(plan for plans in results for plan in plans)
        return results

    def prune(self, solutions: Iterable[Ints], grace_seconds: float) -> list[Ints]:
        """Once the search must stop, plans are pruned only until `grace_seconds` on its clock."""

        def overdue() -> bool:
            return self.stop.seconds > grace_seconds and self.stop()

        return self.map(lambda local, solution: local.prune(solution, overdue), solutions)
