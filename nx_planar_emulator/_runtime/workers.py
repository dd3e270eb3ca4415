"""The threads of one call.

Each call has its own pool, so concurrent callers and forked processes share nothing. Tasks are
short, since a kernel cannot see Ctrl-C: the caller only has to wait for those that are running.
"""

import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Self, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[], Iterable["Task"]]


class Workers:
    """A context manager that runs tasks on ``count`` threads, and leaves none running."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._stopped = threading.Event()
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="nx_planar_emulator")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped.set()
        self._pool.shutdown(cancel_futures=True)

    def within_task(self) -> "Workers":
        """Return workers that run on the calling thread, and stop when these do."""
        inner = Workers()
        inner._stopped = self._stopped
        return inner

    def check(self) -> None:
        """Abandon the running task if the call has failed or was interrupted."""
        if self._stopped.is_set():
            raise CancelledError

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Yield ``function(item)`` in order, computing only a few results ahead."""
        if self.count == 1 or len(items) == 1:
            for item in items:
                self.check()
                yield function(item)
            return
        running: deque[Future[Result]] = deque()
        for item in items:
            running.append(self._pool.submit(function, item))
            if len(running) > 2 * self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def explore(self, tasks: Iterable[Task]) -> None:
        """Run the tasks, and all those that they return, newest first."""
        if self.count == 1:
            stack = list(tasks)
            while stack:
                self.check()
                stack.extend(stack.pop()())
            return

        pending: queue.LifoQueue[Task | None] = queue.LifoQueue()
        failures: list[BaseException] = []

        def work() -> None:
            while (task := pending.get()) is not None:
                try:
                    self.check()
                    for further in task():
                        pending.put(further)
                except BaseException as failure:
                    failures.append(failure)
                    self._stopped.set()
                finally:
                    del task  # an idle thread must not keep a piece alive
                    pending.task_done()

        for task in tasks:
            pending.put(task)
            del task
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
