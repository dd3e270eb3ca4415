"""The threads of one call.

Each call has its own pool, so concurrent callers and forked processes share nothing. A kernel
cannot see Ctrl-C, so kernel calls are short, and long tasks pass a `checkpoint` between them.
"""

import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Self, TypeVar

from .progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[], Iterable["Task"]]

_this_thread = threading.local()


def checkpoint() -> None:
    """On a pool's thread, abandon the task if its call has failed or was interrupted."""
    stopped = getattr(_this_thread, "stopped", None)
    if stopped is not None and stopped.is_set():
        raise CancelledError


class Workers:
    """A context manager that runs tasks on ``count`` threads, and leaves none running.

    With a count of 1 the tasks run on the calling thread, which may itself be in a pool.
    """

    def __init__(self, count: int = 1, progress: bool = False) -> None:
        self.count = count
        self.progress = Progress(progress)
        self._stopped = threading.Event()
        self._pool = ThreadPoolExecutor(
            count, "nx_planar_emulator", setattr, (_this_thread, "stopped", self._stopped)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)
        self.progress.close()

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Yield ``function(item)`` in order, computing only a few results ahead."""
        self.progress.add(len(items))
        inline = self.count == 1 or len(items) == 1
        for result in map(function, items) if inline else self._ahead(function, items):
            checkpoint()
            self.progress.advance()
            yield result

    def _ahead(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(self._pool.submit(function, item))
            if len(running) > 2 * self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def explore(self, tasks: Iterable[Task]) -> None:
        """Run the tasks, and all those that they return, newest first."""
        pending: queue.LifoQueue[Task | None] = queue.LifoQueue()
        failures: list[BaseException] = []

        def enter(further: Iterable[Task]) -> None:
            for task in further:
                self.progress.add(1)
                pending.put(task)

        def run_next() -> bool:
            if (task := pending.get()) is None:
                return False
            try:
                checkpoint()
                enter(task())
                self.progress.advance()
            except BaseException as failure:
                failures.append(failure)
                self._stopped.set()
            finally:
                pending.task_done()
            return True

        def work() -> None:
            while run_next():
                pass

        enter(tasks)
        del tasks  # each piece is freed once its task is done
        if self.count == 1:
            while not (pending.empty() or failures):
                run_next()
        elif not pending.empty():
            try:
                for _ in range(self.count):
                    self._pool.submit(work)
                pending.join()
            finally:
                for _ in range(self.count):
                    pending.put(None)
        if failures:
            raise failures[0]


def spans(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into slices of ``size`` items, or of one if ``size`` is 0."""
    size = max(size, 1)
    return [slice(low, min(low + size, total)) for low in range(0, total, size)]
