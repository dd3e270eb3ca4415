"""The tasks of a recursion, which ``Workers.explore`` shares among threads."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

#: A task on fewer items than this is *light*: it spends its time in the interpreter, with the GIL.
#: Any other is *heavy*, and spends its time in kernels.
LIGHT_SIZE = 30_000


class Task(NamedTuple):
    run: Callable[[], Iterable["Task"]]  # does the work, and returns further tasks
    size: int  # roughly how many items one of its kernel calls goes through
