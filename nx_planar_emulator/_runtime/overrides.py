"""Every use of Numba's private parts. Importing this module imports Numba.

Each *override* makes kernels start or run sooner, and none is needed for a right answer. If one
fails with a later Numba, ``compiler.load`` turns all of them off.

``compiler.py`` explains the two roles of a kernel, *entry* and *callee*.
"""

import pickle
from collections.abc import Callable
from typing import Any

import numba

from .disk_cache import KernelFiles
from .progress import report_compiling

#: Whether the overrides are in use.
enabled = True
#: The entries of ``numba.config`` that change the machine code.
_CODE_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def options(allocates: bool, is_entry: bool) -> dict[str, Any]:
    """Return the undocumented options of ``njit`` for a kernel in one of its roles."""
    if not enabled:
        return {}
    return {
        "no_cfunc_wrapper": True,  # no kernel is called through a C pointer
        "no_cpython_wrapper": not is_entry,
        "_nrt": allocates,  # no reference counts otherwise, as the caller keeps its arrays alive
        "pipeline_class": _pipeline(is_entry),
    }


def _pipeline(is_entry: bool) -> type:
    """Return Numba's compiler pipeline, changed to run LLVM's optimizer only once.

    Numba runs it on each function alone, and then on the module that holds a kernel and its
    callees. An entry needs only the second run. A callee needs only the first, because it is
    inlined and so takes part in the second run of its entry.
    """

    class Pipeline(numba.core.compiler.Compiler):
        def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
            super().__init__(typing, target, library, *rest)
            if library is not None:
                return
            library = self.state.library = target.codegen().create_library("kernel")
            library.enable_object_caching()
            if is_entry:  # the replaced method sets the layout too, before its passes
                layout = str(target.target_data)
                library._optimize_functions = lambda module: setattr(module, "data_layout", layout)
            else:
                library._optimize_final_module = lambda: None

    return Pipeline


def attach_disk_cache(entry: Any) -> None:
    """Make an entry keep its machine code in our files.

    ``cache=True`` is no substitute. It notices a change only in the kernel's own source file, so it
    would run stale code after a change to a callee or a constant from another file.
    """
    entry._cache = _DiskCache(entry.py_func)


class _DiskCache:
    """What a dispatcher asks for code before it compiles, and hands the code afterwards."""

    cache_path = None  # only the dispatcher's statistics read this

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        self._files = KernelFiles(function)

    def load_overload(self, signature: Any, target: Any) -> Any:
        target.refresh()  # this links the parts of Numba's runtime that the code refers to
        for content in self._files.read(_variant(signature, target)):
            try:
                saved_signature, parts = pickle.loads(content)
                if saved_signature == signature:
                    return numba.core.compiler.CompileResult._rebuild(target, *parts)
            except Exception:  # Numba may refuse even an intact file; compiling replaces it
                continue
        report_compiling(self._name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            self._files.note_failure("its code holds an address that only this process can use")
            return
        content = numba.core.serialize.dumps((signature, compiled._reduce()))
        self._files.write(_variant(signature, compiled.target_context), content)


def _variant(signature: Any, target: Any) -> str:
    """Describe all that decides the machine code, apart from our source and the interpreter."""
    # The system, the processor and its features, as NUMBA_CPU_NAME and its like have set them.
    processor = target.codegen().magic_tuple()
    # A setting that is 0, None or absent from this release of Numba is off.
    settings = [getattr(numba.config, name, None) or 0 for name in _CODE_SETTINGS]
    return repr((numba.__version__, processor, settings, str(signature)))


def unchecked_call(entry: Any) -> Any:
    """Return the compiled function behind a dispatcher, or else the dispatcher itself."""
    if not hasattr(entry, "get_overload") or len(entry.signatures) != 1:
        return entry
    return entry.get_overload(entry.signatures[0])
