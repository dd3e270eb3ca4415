"""Refusing a result that cannot fit, pausing the garbage collector, and sharing large arrays."""

import gc
import math
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from .cgroups import memory_quota

if sys.platform != "win32":
    import resource

Scratch = TypeVar("Scratch")
Value = TypeVar("Value")

#: A result of at most so many bytes is taken to fit, which spares small calls the check.
_ALWAYS_FITS = 2**26


def memory_limit() -> float:
    """Return the most bytes that this process could ever hold, or infinity if that is unknown."""
    return min(_physical_memory(), memory_quota(), _process_limit())


def _physical_memory() -> float:
    try:
        pages = os.sysconf("SC_PHYS_PAGES")
        page_size = os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        return math.inf
    return pages * page_size if pages > 0 else math.inf


def _process_limit() -> float:
    """Return the limit that ``ulimit -v`` sets."""
    if sys.platform == "win32":
        return math.inf
    soft_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return math.inf if soft_limit == resource.RLIM_INFINITY else soft_limit


def require_memory(size: float, what: str, way_out: str) -> None:
    """Raise a MemoryError if ``size`` bytes cannot fit. The message ends with ``way_out``."""
    if size <= _ALWAYS_FITS:
        return
    limit = memory_limit()
    if size > limit:
        raise MemoryError(
            f"{what} would take {size / 1e9:,.1f} GB, but there are only {limit / 1e9:,.1f} GB of "
            f"memory. {way_out}"
        )


#: A token for each block that has turned the collector off, and has yet to turn it on again.
_pauses: set[object] = set()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn the garbage collector off for a block that makes many objects.

    Each collection would walk through the user's whole graph. A block that finds the collector off
    leaves it alone. So whichever thread turns it off also turns it on later, and no order of
    threads can leave it off. At worst, one thread ends the pause of another early.
    """
    if not gc.isenabled():
        yield
        return
    token = object()
    try:
        _pauses.add(token)
        gc.disable()
        yield
    finally:
        gc.enable()
        _pauses.discard(token)


def _end_pauses() -> None:
    """Turn the collector on in a forked child, which lacks the threads that would have done so."""
    if _pauses:
        gc.enable()
        _pauses.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_end_pauses)


class Spares(Generic[Scratch]):
    """Scratch memory that any number of threads take and give back. More is made when none is free.

    It needs no lock, because a list's ``append`` and ``pop`` are atomic.
    """

    def __init__(self, make: Callable[[], Scratch]) -> None:
        self._make = make
        self._free: list[Scratch] = []
        self.give_back = self._free.append  # a method of ours would slow the shortest queries

    def take(self) -> Scratch:
        try:
            return self._free.pop()
        except IndexError:
            return self._make()


class OnDemand(Generic[Value]):
    """Builds a large value once. Threads that ask meanwhile wait, and do not build their own.

    If the build fails or is interrupted, the next request starts it again.
    """

    def __init__(self, build: Callable[[], Value]) -> None:
        self._build: Callable[[], Value] | None = build
        self._value: Value
        # A forked child needs a lock of its own, as it lacks the thread that may hold the parent's.
        self._lock_of_process: dict[int, threading.Lock] = {}

    def get(self) -> Value:
        if self._build is not None:
            with self._lock_of_process.setdefault(os.getpid(), threading.Lock()):
                if self._build is not None:
                    self._value = self._build()
                    self._build = None  # this frees what only the build needed
        return self._value
