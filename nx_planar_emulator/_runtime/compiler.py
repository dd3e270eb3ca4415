"""Numba's compiler, and its cache on disk. Importing this module imports Numba."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.core.compiler import Compiler

from .fingerprints import fingerprint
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
        pipeline_class=_Pipeline,
    )
    if is_entry:
        dispatcher._cache = _DiskCache(function)
    else:  # or it would be compiled again for each literal, and each width of integer
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: template(tuple(map(_widened, args)), kws)
    return dispatcher


class _Pipeline(Compiler):
    """Numba optimises each function alone, and then with its callees. One of the two is enough.

    A callee is inlined, and so gets the second as part of its entry. Should Numba rename these
    two steps, both just run again.
    """

    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, library, *rest)
        if library is not None:
            return
        library = self.state.library = target.codegen().create_library("kernel")
        library.enable_object_caching()
        if self.state.flags.no_cpython_wrapper:
            library._optimize_final_module = lambda: None
        else:
            layout = str(target.target_data)
            library._optimize_functions = lambda module: setattr(module, "data_layout", layout)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if kind in types.integer_domain - {types.uint64} else kind


class _DiskCache:
    """Numba's cache of one function, for which any trouble with a file is just a miss.

    Numba watches only the function's own file. Here the files' names hold a `fingerprint`.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._stem = f"{function.__module__.rpartition('.')[2]}.{function.__qualname__}-"
        self._current = f"{self._stem}{fingerprint(function.__module__)}-"
        self._files: Any
        try:
            self._files = FunctionCache(function)
        except (RuntimeError, OSError):  # no folder is writable
            self._files = NullCache()
        else:
            name = self._current + sys.implementation.cache_tag
            name += "-checked" if numba.config.BOUNDSCHECK else ""  # type: ignore[attr-defined]
            self._files._cache_file = IndexDataCacheFile(self._files.cache_path, name, name)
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
            for file in Path(self.cache_path).glob(f"{self._stem}*.nb[ci]"):
                if not file.name.startswith(self._current):
                    file.unlink()

    def flush(self) -> None:
        with suppress(OSError):
            self._files.flush()
