"""Settings of the interpreter and the allocator, for a process that imports much and then works on arrays."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # glibc's numbers for mallopt
_MEGABYTE = 1 << 20


@contextmanager
def collector_paused() -> Iterator[None]:
    """Starting Prefect makes a million objects that stay, and the collector would walk through them many times."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def tune_for_arrays() -> None:
    gc.set_threshold(100_000)
    # glibc would hand each temporary array back to the system, and fault the next one in page by page.
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_MMAP_THRESHOLD, 16 * _MEGABYTE)
        libc.mallopt(_M_TRIM_THRESHOLD, 64 * _MEGABYTE)
