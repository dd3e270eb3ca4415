"""Every use of Numba's private parts. Importing this module imports Numba.

Each *override* makes kernels start or run sooner, and none is needed for a right answer. An
override is used only if the installed Numba has the parts that it relies on; otherwise that piece
of the work is left to plain ``njit``. ``benchmarks/start_up.py`` measures what each one saves.

``compiler.py`` explains the two roles of a kernel, *entry* and *callee*.
"""

import inspect
import pickle
import pkgutil
from collections.abc import Callable
from typing import Any

import numba
from numba import types

from .disk_cache import KernelFiles
from .progress import report_compiling

#: For each override, the parts of ``numba.core`` that it relies on. A function is listed with the
#: names of its leading parameters, and anything else with none.
REQUIREMENTS: dict[str, dict[str, list[str]]] = {
    "no unused wrappers": {
        "cpu:CPUTargetOptions.no_cfunc_wrapper": [],
        "cpu:CPUTargetOptions.no_cpython_wrapper": [],
    },
    "no reference counts": {
        "cpu:CPUTargetOptions._nrt": [],
    },
    "optimize once": {
        "compiler:Compiler.__init__": ["self", "typingctx", "targetctx", "library"],
        "codegen:JITCodeLibrary._optimize_functions": ["self", "ll_module"],
        "codegen:JITCodeLibrary._optimize_final_module": ["self"],
        "codegen:JITCodeLibrary.enable_object_caching": ["self"],
    },
    "wide integers": {
        "dispatcher:Dispatcher.get_call_template": ["self", "args", "kws"],
    },
    "disk cache": {
        "caching:NullCache.load_overload": ["self", "sig", "target_context"],
        "caching:NullCache.save_overload": ["self", "sig", "cres"],
        "codegen:JITCPUCodegen.magic_tuple": ["self"],
        "codegen:JITCodeLibrary.has_dynamic_globals": [],
        "compiler:CompileResult._reduce": ["self"],
        "compiler:CompileResult._rebuild": ["target_context"],
        "serialize:dumps": ["obj"],
    },
    "unchecked calls": {
        "dispatcher:Dispatcher.get_overload": ["self", "sig"],
    },
}


def _private(name: str) -> Any:
    return pkgutil.resolve_name(f"numba.core.{name}")


def _has_part(name: str, parameters: list[str]) -> bool:
    try:
        part = _private(name)
        found = list(inspect.signature(part).parameters) if parameters else []
    except (ImportError, AttributeError, TypeError, ValueError):
        return False
    return found[: len(parameters)] == parameters


def fitting_overrides() -> set[str]:
    """Return the overrides for which the installed Numba has every part."""
    return {
        override
        for override, parts in REQUIREMENTS.items()
        if all(_has_part(name, parameters) for name, parameters in parts.items())
    }


#: The overrides in use.
enabled = fitting_overrides()


# Options of njit


def entry_options(allocates: bool) -> dict[str, Any]:
    """Return the undocumented options of ``njit`` for a kernel that Python calls."""
    options = _shared_options(allocates)
    if "optimize once" in enabled:
        options["pipeline_class"] = _pipeline(_skip_function_passes)
    return options


def callee_options(allocates: bool) -> dict[str, Any]:
    """Return the undocumented options of ``njit`` for a kernel that another kernel calls."""
    options = _shared_options(allocates)
    if "no unused wrappers" in enabled:
        options["no_cpython_wrapper"] = True
    if "optimize once" in enabled:
        options["pipeline_class"] = _pipeline(_skip_module_passes)
    return options


def _shared_options(allocates: bool) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if "no unused wrappers" in enabled:
        options["no_cfunc_wrapper"] = True  # no kernel is called through a C pointer
    if "no reference counts" in enabled:
        options["_nrt"] = allocates  # the caller keeps every other array alive
    return options


# Optimize once. Numba runs LLVM's optimizer twice on a kernel: on each function alone, and then on
# the module that holds the kernel and its callees. An entry needs only the second run. A callee
# needs only the first, because it is inlined and so takes part in the second run of its entry.


def _pipeline(skip_passes: Callable[[Any, Any], None]) -> type:
    """Return Numba's compiler pipeline, changed to call ``skip_passes`` on its code library."""

    class Pipeline(_private("compiler:Compiler")):  # type: ignore[misc]
        def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
            super().__init__(typing, target, library, *rest)
            if library is None:
                library = target.codegen().create_library("kernel")
                library.enable_object_caching()
                skip_passes(library, target)
                self.state.library = library

    return Pipeline


def _skip_function_passes(library: Any, target: Any) -> None:
    layout = str(target.target_data)

    def set_layout(module: Any) -> None:  # the replaced method does this too, before its passes
        module.data_layout = layout

    library._optimize_functions = set_layout


def _skip_module_passes(library: Any, target: Any) -> None:
    library._optimize_final_module = lambda: None


# Wide integers


def widen_integer_arguments(callee: Any) -> None:
    """Make a callee take each integer as an int64, unless it is a uint64.

    Numba would compile the callee again for each constant argument, and each width of integer.
    """
    if "wide integers" not in enabled:
        return
    get_call_template = callee.get_call_template

    def get_widened_template(args: Any, kws: Any) -> Any:
        return get_call_template(tuple(_widened(argument) for argument in args), kws)

    callee.get_call_template = get_widened_template


def _widened(numba_type: Any) -> Any:
    numba_type = types.unliteral(numba_type)
    if isinstance(numba_type, types.Integer) and numba_type != types.uint64:
        return types.int64
    return numba_type


# Disk cache

#: The entries of ``numba.config`` that change the machine code.
_CODE_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def attach_disk_cache(entry: Any, function: Callable[..., Any]) -> bool:
    """Make an entry keep its machine code in our files, and tell whether that was possible.

    ``cache=True`` is no substitute. It notices a change only in the kernel's own source file, so it
    would run stale code after a change to a callee or a constant from another file.
    """
    if "disk cache" not in enabled or not hasattr(entry, "_cache"):
        return False
    entry._cache = _DiskCache(function)
    return True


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
                    return _private("compiler:CompileResult")._rebuild(target, *parts)
            except Exception:  # Numba may refuse even an intact file; compiling replaces it
                continue
        report_compiling(self._name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            self._files.note_failure("its code holds an address that only this process can use")
            return
        content = _private("serialize:dumps")((signature, compiled._reduce()))
        self._files.write(_variant(signature, compiled.target_context), content)


def _variant(signature: Any, target: Any) -> str:
    """Describe all that decides the machine code, apart from our source and the interpreter."""
    # The system, the processor and its features, as NUMBA_CPU_NAME and its like have set them.
    processor = target.codegen().magic_tuple()
    # A setting that is 0, None or absent from this release of Numba is off.
    settings = [getattr(numba.config, name, None) or 0 for name in _CODE_SETTINGS]
    return repr((numba.__version__, processor, settings, str(signature)))


# Unchecked calls


def unchecked_call(entry: Any) -> Any:
    """Return the compiled function behind a dispatcher, or else the dispatcher itself."""
    if "unchecked calls" not in enabled or len(entry.signatures) != 1:
        return entry
    return entry.get_overload(entry.signatures[0])
