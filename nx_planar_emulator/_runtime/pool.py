"""A pool of threads that also works where no thread can be started.

The standard library's refuses all work once the main thread has ended.
"""

import importlib
import operator
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from queue import SimpleQueue
from typing import Any, TypeVar

Result = TypeVar("Result")

_this_thread, _swapping = threading.local(), threading.Lock()


def checkpoint() -> None:
    """On a pool's thread, abandon the task if its call has failed or was interrupted."""
    stopped = getattr(_this_thread, "stopped", None)
    if stopped is not None and stopped.is_set():
        raise CancelledError


def admit_standard_pool() -> None:
    """Let libraries import the standard pool after the main thread has ended, as SciPy does.

    Its import then fails to register a function for that moment. So call the function at once,
    which leaves the pool just as if it had been imported in time.
    """
    internals: Any = threading
    if not getattr(internals, "_SHUTTING_DOWN", False):
        return
    with _swapping:
        register, internals._register_atexit = internals._register_atexit, operator.call
        try:
            importlib.import_module("concurrent.futures.thread")
        finally:
            internals._register_atexit = register


class Pool:
    """Starts up to ``size`` threads, one with each task. Without any, a task runs at once."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads: list[threading.Thread] = []
        self._waiting: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._stopped = threading.Event()

    def submit(self, task: Callable[[], Result]) -> Future[Result]:
        if len(self._threads) < self._size:
            self._start_thread()
        future: Future[Result] = Future()
        if self._threads:
            self._waiting.put((future, task))
        else:
            future.set_result(task())
        return future

    def close(self) -> None:
        """Drop the waiting tasks, and wait for the running ones to reach a `checkpoint`."""
        self._stopped.set()
        self._waiting.put(None)
        for thread in self._threads:
            thread.join()

    def _start_thread(self) -> None:
        thread = threading.Thread(target=self._work, name="nx_planar_emulator")
        try:
            thread.start()
        except RuntimeError:  # the interpreter is shutting down, or the system allows no more
            self._size = len(self._threads)
        else:
            self._threads.append(thread)

    def _work(self) -> None:
        _this_thread.stopped = self._stopped
        while job := self._waiting.get():
            future, task = job
            try:
                checkpoint()
                future.set_result(task())
            except BaseException as error:
                future.set_exception(error)
            del job, future, task  # or they would be kept while this thread waits
        self._waiting.put(None)  # pass the word on
