"""The threads of one call.

Each call has its own pool, so concurrent callers and forked processes share nothing. A kernel
cannot see Ctrl-C, so kernel calls are short, and each begins with a `checkpoint`.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from functools import partial
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .agenda import Agenda, Task
from .pool import Pool, Result, checkpoint
from .progress import Progress

Item = TypeVar("Item")


class Workers:
    """A context manager that runs tasks on ``count`` threads, and leaves none running.

    With a count of 1 the tasks run on the calling thread, which may itself be in a pool.
    """

    def __init__(self, count: int = 1, progress: bool = False) -> None:
        self.count = count
        self.progress = Progress(progress)
        self._pool = Pool(count)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.close()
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
            running.append(self._pool.submit(partial(function, item)))
            if len(running) > 2 * self.count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()

    def explore(self, tasks: Iterable[Task]) -> None:
        """Run the tasks, and all those that they return."""
        agenda = Agenda()

        def enter(further: Iterable[Task]) -> None:
            for task in further:
                self.progress.add(1)
                agenda.add(task)

        def work() -> None:
            try:
                while task := agenda.take():
                    checkpoint()
                    enter(task.run())
                    agenda.finish(task)
                    self.progress.advance()
            finally:
                agenda.close()

        enter(tasks)
        del tasks  # each piece is freed once its task is done
        if self.count == 1:
            return work()
        for thread in [self._pool.submit(work) for _ in range(self.count)]:
            thread.result()

    def meanwhile(self, function: Callable[[], Result]) -> Callable[[], Result]:
        """Start work on a spare thread, or put it off if there is none. The result waits for it."""
        return self._pool.submit(function).result if self.count > 1 else function


def spans(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into slices of ``size`` items, or of one if ``size`` is 0."""
    size = max(size, 1)
    return [slice(low, min(low + size, total)) for low in range(0, total, size)]


def spans_of_work(work: NDArray[Any], most: float) -> list[slice]:
    """Cut a list into slices, in each of which the ``work`` of the items adds up to about this."""
    ends = np.flatnonzero(np.diff(work.cumsum() // most, append=-1)) + 1
    return [slice(*pair) for pair in pairwise([0, *ends.tolist()])]
