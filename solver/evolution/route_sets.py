"""The first plans of `routes`: the fluid model proposes routes, and short searches try them."""

import numpy as np

from solver.evolution.budget import Budget
from solver.kernels.compiling import Ints
from solver.local_search.annealing import ANY_FLEET, AnnealingParams
from solver.local_search.archive import Archive, Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import LocalSearch
from solver.route_design.choice import Brief, Design, design
from solver.route_design.first_plan import first_plan

CHEAP_SHARE, QUICK_SHARE = 0.1, 0.8
FLEETS = 5
FRESH_STARTS = 2  # for each fleet
RIVALS = 3  # sets of routes that are tried, for each fleet
TRIALS = 250  # for each stop that the routes could make


def try_route_sets(pool: SearchPool, budget: Budget, random: np.random.Generator) -> None:
    def attempt(local: LocalSearch, task: tuple[Design, AnnealingParams]) -> list[Candidate]:
        local.load(first_plan(local.data, task[0]), task[0].routes["code"].copy())
        return local.improve(task[1], Archive(pool.problem.passengers))

    rivals = _rivals(pool, random)
    work = budget.trials // max(len(rivals), 1)
    searches = [
        AnnealingParams(share, work, budget.reheat, _seed(random), rival.buses)
        for rival, share in rivals
    ]
    pool.gather(attempt, zip((rival for rival, _ in rivals), searches, strict=True))


def routes_to_share(pool: SearchPool) -> Ints:
    """One set of routes that suits fleets of every size, for a search that does not choose."""
    brief = Brief(0.4, ANY_FLEET, _trials(pool), pool.problem.options.seed)
    [chosen] = pool.map(design, [brief])
    return np.unique(chosen.routes["code"])


def _rivals(pool: SearchPool, random: np.random.Generator) -> list[tuple[Design, float]]:
    """The best few sets for each of some fleets, with the weight of delay that suits it."""
    trials = _trials(pool)
    ends = pool.map(
        design, [Brief(s, ANY_FLEET, trials, _seed(random)) for s in (CHEAP_SHARE, QUICK_SHARE)]
    )
    fleets = np.unique(np.geomspace(ends[0].buses, ends[1].buses, FLEETS).round()).astype(int)
    levels = list(zip(fleets.tolist(), np.linspace(0.3, 0.6, len(fleets)).tolist(), strict=True))
    briefs = [
        Brief(share, buses, trials, _seed(random))
        for buses, share in levels
        for _ in range(FRESH_STARTS)
    ]
    known = {found.codes: found for found in (*ends, *pool.map(design, briefs))}
    refits = [
        Brief(share, buses, trials // 16, _seed(random), found, keep_routes=True)
        for buses, share in levels
        for found in known.values()
    ]
    fitted, rivals = pool.map(design, refits), []
    for level, (_, share) in enumerate(levels):
        own = sorted(fitted[level * len(known) :][: len(known)], key=lambda d: -d.energy)
        distinct = sorted({d.codes: d for d in own}.values(), key=lambda d: d.energy)
        rivals += [(rank, -d.buses, d, share) for rank, d in enumerate(distinct[:RIVALS])]
    # If time runs out, each fleet has had its favourite tried.
    return [(d, share) for *_, d, share in sorted(rivals, key=lambda rival: rival[:2])]


def _trials(pool: SearchPool) -> int:
    data = pool.data
    routes = min(data.rules["max_routes"], data.rules["max_buses"], 12)
    return int(TRIALS * min(routes * data.lane_size.mean(), 40) / 2)


def _seed(random: np.random.Generator) -> int:
    return int(random.integers(2**63))
