"""Zeros for one thread to write to."""

import mmap

import numpy as np
from numpy.typing import DTypeLike

from solver.kernels.compiling import Records

CACHE_LINES = 128  # bytes: a processor fetches two lines together


def private(kind: DTypeLike, *shape: int) -> Records:
    """On cache lines of their own. Two cores that share a line slow each other at every write.

    With no shape, it is one record.
    """
    size, margin = int(np.prod(shape)), -(-CACHE_LINES // np.dtype(kind).itemsize)
    items = np.zeros(size + 2 * margin, kind)[margin : margin + size]
    return items.reshape(shape) if shape else items[0]


def room(kind: DTypeLike, *shape: int) -> Records:
    """For arrays that mostly stay untouched. numpy's own would come in pages of two megabytes."""
    size = int(np.prod(shape))
    pages = mmap.mmap(-1, max(size * np.dtype(kind).itemsize, 1), access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, kind, size).reshape(shape)
