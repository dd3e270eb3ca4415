"""Kernels: plain Python functions that Numba compiles on first use.

Numba is imported when the first kernel is called, so importing a module of kernels is free.

Every cached function has exactly one signature. That keeps the first call short, and it keeps
the disk cache sound: Numba numbers the files of one function as it writes them, so two processes
that compile different signatures at once can swap them.

A kernel returns only numbers, and fills arrays that its caller allocates. To return an array Numba
runs Python code, and a Ctrl-C that lands there is garbled, or crashes the interpreter.
"""

import functools
import os
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from .interrupts import interrupts_held
from .memory import collector_paused
from .pool import admit_standard_pool, checkpoint

Function = TypeVar("Function", bound=Callable[..., Any])


class JitDisabledError(RuntimeError):
    """Kernels cannot run in the interpreter: they use machine instructions, and overflow."""


def require_jit() -> None:
    """Raise if the user has turned Numba's compiler off. This does not import Numba."""
    if config := sys.modules.get("numba.core.config"):
        is_disabled = getattr(config, "DISABLE_JIT", False)  # another thread may be importing it
    else:
        is_disabled = os.environ.get("NUMBA_DISABLE_JIT", "").strip().lstrip("0").isdigit()
    if is_disabled:
        raise JitDisabledError(
            "NUMBA_DISABLE_JIT is set, but nx-planar-emulator's kernels run only when compiled. "
            "Unset it, and debug a function of your own through its py_func."
        )


def kernel(function: Function) -> Function:
    """Compile ``function`` when it is first called. It runs without the GIL.

    It allocates no array, so it counts no references: it compiles sooner, and slices are free.
    """
    return cast(Function, Kernel(function))


def allocating_kernel(function: Function) -> Function:
    """Like `kernel`, but it may allocate scratch arrays. No plain kernel may call it."""
    return cast(Function, Kernel(function, allocates=True))


def typed_kernel(function: Function) -> Function:
    """Like `kernel`, but compiled separately for each dtype of the first argument."""

    @functools.cache
    def version(dtype: Any) -> Kernel:
        copy = types.FunctionType(function.__code__, function.__globals__)
        copy.__qualname__ = f"{function.__qualname__}_{dtype}"
        return Kernel(copy)

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        return version(args[0].dtype)(*args)

    return cast(Function, call)


def direct(function: Function) -> Function:
    """Return a way to call a kernel that has run before, without a look at the arguments' types.

    That look can take longer than a short kernel. The caller vouches that they are as they were.
    """
    (compiled,) = cast(Kernel, function).dispatcher.overloads.values()
    return cast(Function, compiled.entry_point)


def cache_folder() -> Path | None:
    """Return the folder under which the compiled kernels are kept, if any is writable."""
    require_jit()
    own = Kernel(kernels_in_use).dispatcher._cache.cache_path
    if own is None:
        return None
    return Path(own).parents[1] if Path(own).name == "__pycache__" else Path(own).parent


def kernels_in_use() -> bool:
    """Tell whether this process has already paid for loading Numba."""
    return _compiler.cache_info().currsize > 0


class Kernel:
    """A stand-in for the Numba dispatcher of a function."""

    def __init__(self, function: Callable[..., Any], allocates: bool = False) -> None:
        functools.update_wrapper(self, function)
        self._function, self._allocates, self._is_loaded = function, allocates, False

    def __call__(self, *args: Any) -> Any:
        checkpoint()
        if self._is_loaded:
            return self.dispatcher(*args)
        # An exception from a signal is swallowed in the compiler's callbacks, or crashes them.
        with interrupts_held(), collector_paused():
            result = self.dispatcher(*args)
            self._is_loaded = True
        return result

    @functools.cached_property
    def dispatcher(self) -> Any:
        return _compiler().compile_lazily(self._function, is_entry=True, allocates=self._allocates)

    @property
    def _numba_type_(self) -> Any:
        """Let one kernel call another."""
        return self._callee._numba_type_

    @functools.cached_property
    def _callee(self) -> Any:
        return _compiler().compile_lazily(self._function, is_entry=False, allocates=self._allocates)


@functools.cache
def _compiler() -> Any:
    admit_standard_pool()  # Numba imports SciPy
    from . import compiler

    require_jit()
    return compiler
