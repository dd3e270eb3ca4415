"""Refusing a result that cannot fit in memory, sparing the garbage collector, reusing scratch."""

import gc
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Generic, TypeVar

Scratch = TypeVar("Scratch")

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> float:
    """Return the bytes of this machine or container, or infinity where they are unknown."""
    limits = [math.inf]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


_SMALLER_MATRIX = (
    "Use terminal_distance_matrix with a narrower dtype or with out= (a numpy.memmap or a Zarr "
    "array), lazy_distance_matrix (Dask), or planar_distance_emulator with its default method."
)


def require_memory(size: float, what: str, way_out: str = _SMALLER_MATRIX) -> None:
    if size > 2**26 and size > (limit := memory_limit()):
        raise MemoryError(
            f"{what} would take {size / 1e9:,.1f} GB, but there are only {limit / 1e9:,.1f} GB of "
            f"memory. {way_out}"
        )


@contextmanager
def collector_paused() -> Iterator[None]:
    """For a block that makes many objects: each collection would walk the user's whole graph."""
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()


class Spares(Generic[Scratch]):
    """Scratch memory for any number of threads, which is made on need and then used again."""

    def __init__(self, make: Callable[[], Scratch]) -> None:
        self._make, self._free = make, list[Scratch]()
        self.give_back = self._free.append

    def take(self) -> Scratch:
        try:
            return self._free.pop()
        except IndexError:
            return self._make()
