"""Single instructions on the bits of a word."""

from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from solver.kernels.compiling import kernel_part


@kernel_part
def lowest_bit(word: int) -> int:
    """The position of the lowest bit that is set."""
    return trailing_zeros(word)  # type: ignore[call-arg]


@kernel_part
def highest_bit(word: int) -> int:
    return 63 - leading_zeros(word)  # type: ignore[call-arg]
