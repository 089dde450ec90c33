"""Random numbers for kernels: SplitMix64, with its state passed in."""

import numpy as np

from solver.kernels.compiling import Records, kernel_part, record

RNG = record("u8 state")


@kernel_part
def uniform(rng: Records) -> float:
    """In [0, 1)."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    z = rng.state
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(z >> np.uint64(11) & np.uint64(2**53 - 1)) / 2.0**53


@kernel_part
def below(rng: Records, count: int) -> int:
    return int(uniform(rng) * count)


@kernel_part
def coin(rng: Records) -> bool:
    return uniform(rng) < 0.5
