"""Keeping a worker's freed memory for its next arrays."""

import ctypes
import platform
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # parameters of glibc's mallopt
_LARGEST_REUSED_BYTES = 32 * 2**20  # the most that glibc allows
_KEPT_BYTES = 128 * 2**20  # a few such arrays, and a small share of a worker's memory


@cache
def reuse_freed_memory() -> None:
    """Undo Dask's MALLOC_TRIM_THRESHOLD_, in this process.

    With that set, glibc takes fresh pages from the system for every array over 128 kB, and the
    page faults may cost as much as the work.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)
        mallopt(_TRIM_THRESHOLD, _KEPT_BYTES)
