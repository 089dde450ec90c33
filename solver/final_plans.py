"""From a search's archive to the plans of a front."""

from collections.abc import Sequence

import numpy as np

from solver.front import front_size
from solver.kernels.compiling import Ints
from solver.local_search.archive import non_dominated, thin
from solver.local_search.orders import to_itineraries
from solver.local_search.pool import SearchPool
from solver.plan import Plan

PRUNING_SECONDS = 0.7  # allowed past a deadline or a cancel


def final_plans(pool: SearchPool) -> list[Plan]:
    """Thin the archive, prune its plans, and let the simulator score them."""
    problem, archive, street = pool.problem, pool.archive, pool.data.street
    stops = len(to_itineraries(pool.data, archive.plans[len(archive.plans) // 2].solution).station)
    size = front_size(stops)
    solutions = [archive.plans[i].solution for i in thin(archive.points, size)]
    given = [Plan.of(problem, orders, street) for orders in pool.given]
    pruned = pool.prune([*solutions, *pool.starts], pool.stop.seconds + PRUNING_SECONDS)
    return _front_of([*given, *(_score(pool, solution) for solution in pruned)], given, size)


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


def _front_of(plans: Sequence[Plan], given: Sequence[Plan], size: int) -> list[Plan]:
    least = min((plan.unserved, plan.waited_too_long) for plan in plans)
    plans = [plan for plan in plans if (plan.unserved, plan.waited_too_long) == least]
    points = np.array([(plan.cost, plan.delay_minutes) for plan in plans])
    best = non_dominated(points)
    # The best plan at no more than a given plan's cost is the one that matches or beats it.
    heirs = [int(np.searchsorted(points[best, 0], plan.cost, side="right")) - 1 for plan in given]
    return [plans[i] for i in best[thin(points[best], size, heirs)]]
