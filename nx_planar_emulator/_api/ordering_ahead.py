"""Ordering a graph's vertices on a spare thread, while the calling thread reads its lengths."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._runtime.workers import Workers


@contextmanager
def ordering_meanwhile(
    find_tree: Callable[[], object], workers: Workers, *, only_if: bool = True
) -> Iterator[None]:
    """Find an elimination tree while the block runs, and wait for it at the block's end.

    The tree needs no lengths. It is not returned, because the graph's topology keeps it for the
    method that asks for it next. Unless ``only_if`` holds, the block runs alone.
    """
    if not only_if:
        yield
        return
    wait_for_tree = workers.meanwhile(find_tree)
    yield
    wait_for_tree()
