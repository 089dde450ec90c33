"""From a search's archive to the plans of a front."""

from collections.abc import Callable, Sequence

import numpy as np

from solver.front import LEAST_PLANS, front_size
from solver.kernels.compiling import Floats, Ints
from solver.local_search.archive import non_dominated, thin
from solver.local_search.pool import SearchPool
from solver.local_search.route_edits import idle_stops, with_route
from solver.local_search.search import LocalSearch
from solver.plan import Plan
from solver.timetable.orders import to_itineraries
from solver.timetable.search_data import ROUTES

# Seconds past `max_seconds`, or past a cancel.
PRUNING_GRACE, SCORING_GRACE, CANCEL_GRACE = 0.03, 0.15, 0.5
BATCH = 24  # plans that are scored before the beaten ones give their memory back
REPLAYS = 2.5  # how much dearer a plan is to finish, where pruning must replay it
# To finish a whole front, and its three first plans; the last is a share of `max_seconds`.
SECONDS_PER_BUS, LEAST_PER_BUS, MOST_RESERVE = 0.003, 0.0004, 0.06


def reserve_for(pool: SearchPool) -> float:
    """The seconds that the search should leave for `final_plans`."""
    buses = int(pool.data.rules["max_buses"])
    affordable = max(MOST_RESERVE * pool.stop.max_seconds, LEAST_PER_BUS * buses)
    return min(SECONDS_PER_BUS * buses, affordable)


def final_plans(pool: SearchPool) -> list[Plan]:
    """Thin the archive, prune its plans, and let the simulator score them.

    When time is short, the plans that matter least go unpruned, or are left out.
    """
    problem, archive, stop = pool.problem, pool.archive, pool.stop
    stops = len(to_itineraries(pool.data, archive.plans[len(archive.plans) // 2].solution).station)
    size, began = front_size(stops * (REPLAYS if pool.data.rules["replayed"] else 1)), stop.seconds
    solutions = [archive.plans[i].solution for i in _ends_first(thin(archive.points, size))]

    def past(grace: float) -> bool:
        deadline = began + CANCEL_GRACE if stop.reason == "cancel" else stop.max_seconds
        return stop.seconds > deadline + grace and stop()

    def finish(local: LocalSearch, task: tuple[int, Ints]) -> Plan | None:
        rank, solution = task
        if rank >= LEAST_PLANS and past(SCORING_GRACE):
            return None
        return _score(pool, _pruned(local, solution, lambda: past(PRUNING_GRACE)))

    given = [Plan.of(problem, orders, pool.data.street) for orders in pool.given]
    front, tasks = given, list(enumerate([*solutions, *pool.starts]))
    for at in range(0, len(tasks), BATCH):
        front = _unbeaten([*front, *filter(None, pool.map(finish, tasks[at : at + BATCH]))])
    return _thinned(front, given, size)


def _ends_first(positions: Ints) -> Ints:
    """Then the middle, the quarters, and so on."""
    nth = np.arange(len(positions))
    coarseness = np.where((nth == 0) | (nth == nth[-1]), len(nth), nth & -nth)
    return positions[np.argsort(-coarseness, kind="stable")]


def _pruned(local: LocalSearch, solution: Ints, overdue: Callable[[], bool]) -> Ints:
    """Under `routes`, a route also loses the stops that nobody uses, if that is no worse."""
    solution = local.prune(solution, overdue)
    if local.data.rules["strategy"] != ROUTES or not len(solution) or overdue():
        return solution
    plan = local.candidate()
    for route, stops in idle_stops(local.data, solution).items():
        shorter = local.score(with_route(local.data, plan.solution, route, route & ~stops))
        no_worse = max(shorter.cost - plan.cost, shorter.delay_sum - plan.delay_sum) < 1e-6
        if no_worse and shorter.shortfall <= plan.shortfall:
            plan = shorter
    return plan.solution


def _score(pool: SearchPool, solution: Ints) -> Plan:
    """Of a re-plan, without the holds that were only there in case a bus came too soon."""
    data, orders = pool.data, to_itineraries(pool.data, solution)
    plan = Plan.score(pool.problem, orders, data.street)
    if pool.problem.standing:
        fixed_runs = np.append(np.diff(data.past.fixed.first_run), 0)[orders.standing]
        first_free = np.repeat(orders.first_run[:-1] + fixed_runs, np.diff(orders.first_run))
        idle = orders.hold < plan.outcome.calls["reach"][orders.first_stop[:-1]]
        orders.hold[idle & (np.arange(len(idle)) == first_free)] = 0
    return plan


def _unbeaten(plans: Sequence[Plan]) -> list[Plan]:
    """Cheapest first."""
    least = min((plan.unserved, plan.waited_too_long) for plan in plans)
    plans = [plan for plan in plans if (plan.unserved, plan.waited_too_long) == least]
    return [plans[i] for i in non_dominated(_points(plans))]


def _thinned(front: Sequence[Plan], given: Sequence[Plan], size: int) -> list[Plan]:
    points = _points(front)
    # The best plan at no more than a given plan's cost is the one that matches or beats it.
    heirs = [int(np.searchsorted(points[:, 0], plan.cost, side="right")) - 1 for plan in given]
    return [front[i] for i in thin(points, size, heirs)]


def _points(plans: Sequence[Plan]) -> Floats:
    return np.array([(plan.cost, plan.delay_minutes) for plan in plans])
