"""A value that is built when it is first needed."""

import os
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value")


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
