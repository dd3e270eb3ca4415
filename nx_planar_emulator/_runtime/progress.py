"""Telling the user what a call is doing: the logger, and a progress bar."""

import functools
import logging
import sys
import threading
from contextlib import suppress
from typing import Any

from .extras import optional_module

logger = logging.getLogger("nx_planar_emulator")


def report_compiling(name: str) -> None:
    """Log that a kernel is about to be compiled."""
    logger.info("Compiling %s; only a first call waits for this.", name)
    _announce_compiling()


@functools.cache
def _announce_compiling() -> None:
    """Print a notice once, and only where a person reads it: on a terminal or in a notebook."""
    with suppress(AttributeError, OSError, ValueError):  # there may be no stream, or a closed one
        if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"):
            notice = "Compiling kernels, for up to 20 s. They are kept on disk for later runs."
            print(f"nx-planar-emulator: {notice}", file=sys.stderr, flush=True)


def _new_bar() -> Any:
    tqdm: Any = optional_module("tqdm.auto", "progress").tqdm

    class Bar(tqdm):
        monitor_interval = 0  # or tqdm would start a thread that outlives the call

        def display(self, *args: Any, **kwargs: Any) -> Any:
            # In a notebook the bar is a widget, whose maximum does not follow a growing total.
            if hasattr(self, "container"):
                for widget in self.container.children:
                    if hasattr(widget, "max"):
                        widget.max = max(self.total, 1)
            return super().display(*args, **kwargs)

    # The default lock has a part for threads and a part for processes. Making the second would fix
    # the start method of multiprocessing. The first is shared with the user's own bars.
    default_lock: Any = optional_module("tqdm.std", "progress").TqdmDefaultWriteLock
    Bar.set_lock(default_lock.th_lock)
    return Bar(desc="Reading the graph", total=0, unit="task", miniters=1)


class Progress:
    """A tqdm bar that counts the tasks of the current stage, or nothing if it is not ``shown``."""

    def __init__(self, shown: bool) -> None:
        self._lock = threading.Lock()
        self._bar: Any = _new_bar() if shown else None

    def stage(self, name: str) -> None:
        """Start a new stage, which has no tasks yet."""
        if self._bar is not None:
            self._bar.set_description(name, refresh=False)
            self._bar.reset(total=0)

    def add(self, tasks: int) -> None:
        """Count further tasks in this stage."""
        if self._bar is not None:
            with self._lock:
                self._bar.total += tasks

    def advance(self) -> None:
        """Count one task as done."""
        if self._bar is not None:
            with self._lock:
                self._bar.update()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
