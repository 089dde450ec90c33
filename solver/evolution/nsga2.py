"""`nsga2` and `nsga2_improved`: the paper's two algorithms, on pymoo."""

from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2, binary_tournament
from pymoo.core.duplicate import DefaultDuplicateElimination, NoDuplicateElimination
from pymoo.core.mating import Mating
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection

from solver.evolution.encoding import decode, find_cycles
from solver.evolution.operators import DifferentialLocalSearch, NormalDistributionCrossover
from solver.kernels.compiling import Floats, Ints
from solver.local_search.pool import SearchPool
from solver.stop import StoppedBy

# pymoo compares every pair of genomes to find duplicates; past this many genes, that takes seconds.
MOST_COMPARISONS = 2e8
MOST_GENES_AT_ONCE = 1_000_000


class _Halted(Exception):
    pass


class Dispatching(Problem):
    """Cost and delay are the objectives; the one constraint is that nobody is left behind."""

    def __init__(self, pool: SearchPool) -> None:
        self.pool = pool
        self.cycles, self.weights = find_cycles(pool.problem, pool.data, pool.strategy)
        depots = pool.data.depots
        self.depot = np.repeat(np.arange(len(depots)), depots["end_slot"] - depots["first_slot"])
        self.busloads = int(np.ceil(pool.problem.flows.passengers / pool.data.rules["seats"]).sum())
        # Enough for a quarter of the fleet to carry everybody; decoding adds more where needed.
        self.most_repeats = min(4 * self.busloads // pool.problem.max_buses + 1, self.busloads)
        upper = np.tile([len(self.cycles) - 1, self.most_repeats], len(self.depot))
        super().__init__(n_var=len(upper), n_obj=2, n_ieq_constr=1, xl=0, xu=upper, vtype=int)

    def starting_genomes(self, count: int, random: np.random.Generator) -> Ints:
        """Fleets from none to all, on cycles drawn by their demand, with about enough repeats."""
        shape = (count, len(self.depot))
        sent = np.linspace(0, self.pool.problem.max_buses, count)[:, None]
        cycles = random.choice(len(self.cycles), shape, p=self.weights / self.weights.sum())
        fair = self.busloads / np.maximum(sent, 1) / self.cycles[cycles, 2]
        repeats = np.clip(np.rint(fair * random.uniform(0.5, 1, shape)), 1, self.most_repeats)
        repeats *= random.random(shape) < sent / shape[1]
        return np.stack((cycles, repeats.astype(int)), axis=2).reshape(count, -1)

    def _evaluate(self, X: Ints, out: dict[str, Any], **_: Any) -> None:
        pool, genomes = self.pool, X.astype(np.int64).reshape(len(X), -1, 2)
        [(scores, found)] = pool.map(
            lambda local, batch: decode(local, self.cycles, batch, pool.archive), [genomes]
        )
        pool.archive.add(found)
        if len(scores) < len(X):
            raise _Halted
        out["F"], out["G"] = scores[:, :2], scores[:, 2:]


class WholeAndSorted(Repair):
    """Rounds the genes, and sorts each depot's buses by cycle."""

    def _do(self, problem: Dispatching, X: Floats, **_: Any) -> Ints:
        genes = np.rint(X).astype(np.int64).reshape(len(X), -1, 2)
        order = np.argsort(problem.depot * len(problem.cycles) + genes[:, :, 0], kind="stable")
        return np.take_along_axis(genes, order[:, :, None], axis=1).reshape(len(X), -1)


def run_nsga2(pool: SearchPool, *, improved: bool) -> StoppedBy:
    """Both variants start from the same genomes, and differ only in the paper's operators."""
    options = pool.problem.options
    size, generations = options.search_size
    problem = Dispatching(pool)
    checked = size * size * problem.n_var <= MOST_COMPARISONS
    duplicates = DefaultDuplicateElimination() if checked else NoDuplicateElimination()
    mating = (DifferentialLocalSearch if improved else Mating)(
        TournamentSelection(func_comp=binary_tournament),
        NormalDistributionCrossover() if improved else SBX(eta=15, prob=0.9, vtype=float),
        PM(eta=20, vtype=float),
        repair=WholeAndSorted(),
        eliminate_duplicates=duplicates,
        n_max_iterations=10,
    )
    algorithm = NSGA2(
        pop_size=size,
        n_offsprings=min(size, max(MOST_GENES_AT_ONCE // problem.n_var, 2)),
        sampling=problem.starting_genomes(size, np.random.default_rng([options.seed, 0])),
        mating=mating,
        repair=mating.repair,
        eliminate_duplicates=duplicates,
    )
    algorithm.setup(problem, seed=options.seed, termination=NoTermination())
    with suppress(_Halted):
        for generation in range(generations):
            algorithm.next()
            if algorithm.off is None:  # every child that mating could think of was known
                return "converged"
            pool.stop.report((generation + 1) / generations)
            if generation + 1 < generations and pool.stop():
                break
    return "generations"
