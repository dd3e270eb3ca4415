"""Numba's compiler, and its cache on disk. Importing this module imports Numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache

from .progress import report_compiling


def compile_lazily(function: Callable[..., Any], is_entry: bool, allocates: bool) -> Any:
    """Return a dispatcher. Only an *entry* can be called from Python, and has cache files.

    Numba may give a callee several signatures, so it is cached only as part of its callers.
    """
    njit: Any = numba.njit  # its stubs lack the options for wrappers
    dispatcher = njit(
        function,
        nogil=True,
        error_model="numpy",
        no_cfunc_wrapper=True,
        no_cpython_wrapper=not is_entry,
        _nrt=allocates,
        forceinline=not is_entry,
    )
    if is_entry:
        dispatcher._cache = _DiskCache(function)
    return dispatcher


class _DiskCache:
    """Numba's cache of one function, for which any trouble with a file is just a miss."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._files: Any
        try:
            self._files = FunctionCache(function)
        except (RuntimeError, OSError):  # no folder is writable
            self._files = NullCache()
        self.cache_path = self._files.cache_path

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = None
        try:
            compiled = self._files.load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            self.flush()
        if compiled is None:
            report_compiling(self._name)
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._files.save_overload(signature, compiled)

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()
