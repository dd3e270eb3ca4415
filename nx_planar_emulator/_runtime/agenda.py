"""The pending tasks of a recursion, shared among threads."""

import threading
from collections.abc import Callable, Iterable
from typing import NamedTuple

#: A task on fewer items than this spends its time in the interpreter, not in kernels.
LIGHT_SIZE = 30_000


class Task(NamedTuple):
    run: Callable[[], Iterable["Task"]]  # returns further tasks
    size: int  # roughly how many items one of its kernel calls passes


class Agenda:
    """Hands out the newest task first, which keeps few pieces in memory.

    Only one light task runs at a time: two would pass the GIL to and fro, and be slower than one.
    """

    def __init__(self) -> None:
        self._light: list[Task] = []
        self._heavy: list[Task] = []
        self._running, self._light_is_running, self._closed = 0, False, False
        self._changed = threading.Condition()

    def add(self, task: Task) -> None:
        with self._changed:
            (self._light if task.size < LIGHT_SIZE else self._heavy).append(task)
            if task.size >= LIGHT_SIZE or not self._light_is_running:
                self._changed.notify()

    def take(self) -> Task | None:
        """Wait for a task, or return None when all are done."""
        with self._changed:
            while not self._closed:
                if self._light and not self._light_is_running:
                    self._running, self._light_is_running = self._running + 1, True
                    return self._light.pop()
                if self._heavy:
                    self._running += 1
                    return self._heavy.pop()
                if self._running == 0:
                    self.close()
                else:
                    self._changed.wait()
        return None

    def finish(self, task: Task) -> None:
        with self._changed:
            self._running -= 1
            if task.size < LIGHT_SIZE:
                self._light_is_running = False

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
