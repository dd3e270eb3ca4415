"""The threads of one call.

Each call has its own pool, so concurrent callers and forked processes share nothing. A running
kernel cannot be interrupted. So every kernel call is short and begins with a `checkpoint`, at which
a thread gives up once the user's call has failed or was stopped by Ctrl-C.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, Self, TypeVar

from numpy.typing import NDArray

from .progress import Progress

#: A task on fewer items than this is *light*: it spends its time in the interpreter, with the GIL.
#: Any other is *heavy*, and spends its time in kernels.
LIGHT_SIZE = 30_000

# The standard pool cannot be imported once the main thread has ended. So import it now, for a call
# that outlasts that thread. If it is too late already, the backend must still load, to decline.
with suppress(RuntimeError):
    import concurrent.futures.thread  # noqa: F401

Item = TypeVar("Item")
Result = TypeVar("Result")

#: On a thread of a pool, ``_this_thread.stopped`` is the event that is set when the pool closes.
_this_thread = threading.local()


class Task(NamedTuple):
    run: Callable[[], Iterable["Task"]]  # does the work, and returns further tasks
    size: int  # roughly how many items one of its kernel calls goes through


def checkpoint() -> None:
    """On a pool's thread, abandon the task if the user's call has failed or was interrupted."""
    stopped = getattr(_this_thread, "stopped", None)
    if stopped is not None and stopped.is_set():
        raise CancelledError


def main_thread_has_ended() -> bool:
    """Tell whether the script is over, so that only exit handlers and other threads still run."""
    # The public way is main_thread().is_alive(). But before Python 3.13, a Ctrl-C inside that
    # method marks the main thread as ended for good.
    return getattr(threading, "_SHUTTING_DOWN", False)


class Workers:
    """A context manager that runs tasks on ``count`` threads, and leaves none running.

    With a count of 1 the tasks run on the calling thread, which may itself be in a pool.
    """

    def __init__(self, count: int = 1, progress: bool = False) -> None:
        self.count = count
        self.progress = Progress(progress)
        self._stopped = threading.Event()
        self._pool = futures.ThreadPoolExecutor(
            max_workers=count,
            thread_name_prefix="nx_planar_emulator",
            initializer=partial(setattr, _this_thread, "stopped", self._stopped),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        """Drop the waiting tasks, and wait for the running ones to reach a `checkpoint`."""
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)
        self.progress.close()

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Yield ``function(item)`` in order, computing only a few results ahead."""
        self.progress.add(len(items))
        results: Iterator[Result]
        if self.count == 1 or len(items) == 1:
            results = map(function, items)
        else:
            results = self._map_on_pool(function, items)
        for result in results:
            checkpoint()
            self.progress.advance()
            yield result

    def run(self, function: Callable[[Item], object], items: Sequence[Item]) -> None:
        """Call ``function(item)`` for each item, and wait until all calls have ended."""
        for _ in self.map(function, items):
            pass

    def _map_on_pool(
        self, function: Callable[[Item], Result], items: Sequence[Item]
    ) -> Iterator[Result]:
        """Keep two tasks for each thread under way: enough to keep it busy, in little memory."""
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(self._submit(partial(function, item)))
            if len(running) > 2 * self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def explore(self, tasks: Iterable[Task]) -> None:
        """Run a recursion level by level: these tasks, the tasks that they return, and so on."""

        def run_all(batch: list[Task]) -> list[Task]:
            return [further for task in batch for further in task.run()]

        while tasks := sorted(tasks, key=lambda task: -task.size):
            # Light tasks share one thread. Two would pass the GIL to and fro, and be slower.
            light = [task for task in tasks if task.size < LIGHT_SIZE]
            heavy = [[task] for task in tasks if task.size >= LIGHT_SIZE]
            tasks = [task for further in self.map(run_all, [light, *heavy]) for task in further]

    def meanwhile(self, function: Callable[[], Result]) -> Callable[[], Result]:
        """Start ``function`` on another thread, and return a function that waits for its result.

        With a single thread, the work is put off until the result is asked for.
        """
        if self.count == 1:
            return function
        return self._submit(function).result

    def _submit(self, task: Callable[[], Result]) -> Future[Result]:
        """Hand a task to the pool. If the main thread has ended meanwhile, run the task here."""
        try:
            return self._pool.submit(task)
        except RuntimeError as error:
            if "after interpreter shutdown" not in str(error):
                raise
        future: Future[Result] = Future()
        future.set_result(task())
        return future


def spans(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into slices of ``size`` items, or of one if ``size`` is 0.

    >>> spans(5, 3)
    [slice(0, 3, None), slice(3, 5, None)]
    """
    size = max(size, 1)
    return [slice(low, min(low + size, total)) for low in range(0, total, size)]


def spans_of_work(work: NDArray[Any], most: float) -> list[slice]:
    """Cut a list into slices, in each of which the ``work`` of the items adds up to about ``most``.

    A slice begins at each item with which the running total reaches a new multiple of ``most``.

    >>> spans_of_work(np.array([4, 4, 4, 4, 9]), 10)
    [slice(0, 2, None), slice(2, 4, None), slice(4, 5, None)]
    """
    running_total = work.cumsum()
    bounds = [0]
    while bounds[-1] < len(work):
        next_multiple = (running_total[bounds[-1]] // most + 1) * most
        bounds.append(max(int(running_total.searchsorted(next_multiple)), bounds[-1] + 1))
    return [slice(start, stop) for start, stop in pairwise(bounds)]
