"""New solutions from old ones."""

from collections import Counter

import numpy as np

from solver.evolution.operators import differential_child, normal_children
from solver.kernels.compiling import Ints
from solver.timetable.solution import pack, unpack

LEAST_SIMILARITY = 0.4


def cross(a: Ints, b: Ints, random: np.random.Generator, *, differential: bool) -> Ints | None:
    """A child by one of the paper's operators, on its encoding: how many buses have each duty.

    None for parents that share few duties. Their child would be a heap of unrelated buses, which
    no short local search can put right.
    """
    counts = Counter(unpack(a)), Counter(unpack(b))
    if (counts[0] & counts[1]).total() < LEAST_SIMILARITY * counts[0].total():
        return None
    duties = sorted(counts[0] | counts[1])
    parents = np.array([[count[duty] for duty in duties] for count in counts], float)
    genes = (
        differential_child(parents, random) if differential else normal_children(parents, random)[0]
    )
    genes = np.floor(np.clip(genes, 0, parents.max(axis=0)) + random.random(len(duties)))
    return pack(duty for duty, n in zip(duties, genes.tolist(), strict=True) for _ in range(int(n)))


def without_buses(solution: Ints, count: int, random: np.random.Generator) -> Ints:
    """The solution less some buses, mostly ones with few runs. One always stays."""
    if count <= 0:
        return solution
    duties = list(unpack(solution))
    size = np.array([len(duty.runs) for duty in duties]) * random.uniform(1, 2, len(duties))
    kept = np.sort(np.argsort(size)[min(count, len(duties) - 1) :])
    return pack(duties[i] for i in kept)
