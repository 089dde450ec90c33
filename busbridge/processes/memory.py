"""Makes a process give large blocks of memory back to the system when it frees them."""

import ctypes
import platform

# From glibc's malloc.h.
M_TRIM_THRESHOLD = -1
M_MMAP_THRESHOLD = -3
LARGE_BYTES = 2**20


def return_large_blocks() -> None:
    """Once glibc has freed a large block, it takes later ones of up to 32 MB from the heap of the
    thread that asks, and keeps them there. Every thread would so hold on to several copies of the
    largest body that it ever read. Setting the thresholds stops glibc from raising them."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(M_MMAP_THRESHOLD, LARGE_BYTES)
        libc.mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BYTES)
