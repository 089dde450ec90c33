import numpy as np

from solver.kernels.compiling import record
from solver.kernels.memory import private


def test_private_arrays_share_no_cache_line():
    arrays = [private(np.int64, size) for size in (1, 2, 3) * 50]

    lines = [{byte // 64 for byte in np.arange(a.nbytes) + a.ctypes.data} for a in arrays]

    assert len(set.union(*lines)) == sum(map(len, lines))


def test_with_no_shape_it_is_one_record_of_zeros():
    assert private(record("f8 cost", "i8 buses")).tolist() == (0.0, 0)
