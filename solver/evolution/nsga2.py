"""`nsga2` and `nsga2_improved`: the paper's two algorithms, on pymoo."""

import sys
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2, binary_tournament
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.selection.tournament import TournamentSelection

from solver.evolution.construction import construct
from solver.evolution.cycles import Cycles, find_cycles
from solver.evolution.decoding import decode
from solver.evolution.encoding import CountEncoding
from solver.evolution.operators import DifferentialLocalSearch, NormalDistributionCrossover
from solver.evolution.route_sets import routes_to_share
from solver.kernels.compiling import Flags, Floats, Ints
from solver.local_search.archive import Candidate
from solver.local_search.pool import SearchPool
from solver.local_search.search import NO_ROUTES, LocalSearch
from solver.stop import StoppedBy

MOST_GENES = 1_000_000  # of a whole population
BATCH = 50  # genomes for one thread


class Dispatching(Problem):
    """Cost and delay are the objectives; the one constraint is that there is no shortfall."""

    def __init__(self, pool: SearchPool, cycles: Cycles) -> None:
        self.pool, self.encoding = pool, CountEncoding(pool.data, cycles)
        upper = self.encoding.upper
        super().__init__(n_var=len(upper), n_obj=2, n_ieq_constr=1, xl=0, xu=upper, vtype=int)

    def score(self, population: Population) -> bool:
        """Each genome takes on what decoding makes of it. Says whether there was time for all."""
        pool, encoding = self.pool, self.encoding
        batches = [population[at : at + BATCH] for at in range(0, len(population), BATCH)]

        def score(local: LocalSearch, number: int) -> list[Candidate]:
            if number and pool.stop():
                return []
            duties = encoding.duties_of(np.array([member.X for member in batches[number]]))
            scores, found = decode(local, encoding.cycles, duties, pool.archive)
            genomes = encoding.genomes_of(duties)
            for member, genome, row in zip(batches[number], genomes, scores, strict=False):
                member.X, member.F, member.G, member.CV = genome.copy(), row[:2], row[2:], row[2:]
            return found

        pool.add(plan for found in pool.map(score, range(len(batches))) for plan in found)
        return all(len(member.F) for member in population)


class Rounding(Repair):
    def _do(
        self, problem: Dispatching, X: Floats, *, random_state: np.random.Generator, **_: Any
    ) -> Ints:
        return problem.encoding.rounded(X, random_state)


class EqualGenomes(DuplicateElimination):
    """By hashing, where pymoo's default measures the distance between every two."""

    def _do(self, pop: Population, other: Population | None, is_duplicate: Flags) -> Flags:
        seen = set() if other is None else {member.X.tobytes() for member in other}
        for position, member in enumerate(pop):
            genes = member.X.tobytes()
            is_duplicate[position] = genes in seen
            seen.add(genes)
        return is_duplicate


def run_nsga2(pool: SearchPool, *, improved: bool) -> StoppedBy:
    return evolve(pool, normal_crossover=improved, differential=improved)


def evolve(pool: SearchPool, *, normal_crossover: bool, differential: bool) -> StoppedBy:
    """With or without each of the paper's operators. Nothing else differs, nor the first plans."""
    options = pool.problem.options
    size, generations = options.search_size
    if options.effort == "thorough" and options.generations is None:
        generations = sys.maxsize
    routes = routes_to_share(pool) if pool.strategy == "routes" else NO_ROUTES
    most = max(MOST_GENES // size // (len(pool.data.depots) + 1), 2)
    cycles = find_cycles(pool.data, routes, most)
    if len(cycles.runs) == 0:  # no route was found that carries anybody
        construct(pool)
        return "converged"
    problem = Dispatching(pool, cycles)
    mating = (DifferentialLocalSearch if differential else Mating)(
        TournamentSelection(func_comp=binary_tournament),
        NormalDistributionCrossover() if normal_crossover else SBX(eta=15, prob=0.9, vtype=float),
        PM(eta=20, vtype=float),
        repair=Rounding(),
        eliminate_duplicates=EqualGenomes(),
        n_max_iterations=10,
    )
    algorithm = NSGA2(
        pop_size=size,
        sampling=problem.encoding.sample(size, np.random.default_rng([options.seed, 0])),
        mating=mating,
        eliminate_duplicates=mating.eliminate_duplicates,
    )
    algorithm.setup(problem, seed=options.seed, termination=NoTermination())
    for generation in range(generations):
        offspring = algorithm.ask()
        if offspring is None:  # every child that mating could think of was known
            return "converged"
        if not problem.score(offspring):
            break
        algorithm.tell(offspring)
        pool.stop.report((generation + 1) / generations)
        if generation + 1 < generations and pool.stop():
            break
    return "generations"
