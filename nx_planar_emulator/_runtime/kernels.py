"""Kernels: plain Python functions that Numba compiles to machine code on first use.

Numba is imported only when the first kernel is called, so importing a module of kernels is cheap.
That first call *loads* the kernel: it reads the machine code from the cache on disk, or compiles it
and saves it there. ``compiler.py`` does the loading; this module decides when, and on which thread.

Every kernel follows two rules.

- Python calls it with one signature only, since each further signature is compiled separately.
- It returns only numbers, and fills arrays that its caller allocates. To return an array, Numba
  runs Python code, and a Ctrl-C that arrives there is garbled or crashes the interpreter.
"""

import functools
import os
import sys
import threading
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

from .memory import collector_paused
from .workers import Workers, checkpoint

Function = TypeVar("Function", bound=Callable[..., Any])

#: Held while a kernel loads, so that threads which share a kernel load it once.
_loading = threading.RLock()

if hasattr(os, "register_at_fork"):
    # A child that was forked in the middle of a load would wait for ever, for this lock and for
    # Numba's. So a fork waits for the load to end.
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


class JitDisabledError(RuntimeError):
    """The compiler is off. Kernels need it, for machine instructions and integers that wrap."""


def require_jit() -> None:
    """Raise an error if the user has turned Numba's compiler off. This does not import Numba."""
    config = getattr(sys.modules.get("numba"), "config", None)
    # The setting is absent before Numba is imported, and while another thread is importing it.
    is_disabled = getattr(config, "DISABLE_JIT", None)
    if is_disabled is None:
        setting = os.environ.get("NUMBA_DISABLE_JIT", "").strip()
        is_disabled = setting.isdecimal() and int(setting) != 0
    if is_disabled:
        raise JitDisabledError(
            "NUMBA_DISABLE_JIT is set, but nx-planar-emulator's kernels run only when compiled. "
            "Unset it, and debug a function of your own through its py_func."
        )


def kernel(function: Function) -> Function:
    """Make a kernel of ``function``. The kernel runs without the GIL, and may call other kernels.

    It may not allocate an array. Numba then need not count references to arrays, so the kernel
    compiles sooner, and a slice costs nothing.
    """
    return cast(Function, Kernel(function))


def allocating_kernel(function: Function) -> Function:
    """Make a kernel that may allocate scratch arrays. A plain `kernel` may not call it."""
    return cast(Function, Kernel(function, allocates=True))


def gil_kernel(function: Function) -> Function:
    """Make a `kernel` that holds the GIL, so that it and its callees may use ``python_api.py``.

    No other thread can run Python code meanwhile, so a call should take only some milliseconds.
    """
    return cast(Function, Kernel(function, holds_gil=True))


def typed_kernel(function: Function) -> Function:
    """Make a separate `kernel` for each dtype of the first argument. Only Python can call it."""
    kernels: dict[Any, Kernel] = {}

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        dtype = args[0].dtype
        if dtype not in kernels:
            copy = types.FunctionType(function.__code__, function.__globals__)
            copy.__qualname__ = f"{function.__qualname__}_{dtype}"
            kernels.setdefault(dtype, Kernel(copy))  # of two racing threads, the first wins
        return kernels[dtype](*args)

    return cast(Function, call)


def direct(function: Function) -> Function:
    """Return a faster way to call a kernel, which does not look at the types of the arguments.

    Finding those types can take longer than a short kernel runs. The caller must have called the
    kernel before, and must go on passing the same types: any others would corrupt memory.
    """
    dispatcher = cast(Kernel, function).dispatcher
    if dispatcher is None:
        return function
    return cast(Function, _compiler().unchecked_call(dispatcher))


def kernels_in_use() -> bool:
    """Tell whether this process has already spent the time to import Numba."""
    return _compiler.cache_info().currsize > 0


class Kernel:
    """A function that is loaded on its first call. Any number of threads may share it."""

    #: Numba's callable for the function. It is set once, and only when its code is ready to run.
    dispatcher: Any = None

    def __init__(
        self, function: Callable[..., Any], allocates: bool = False, holds_gil: bool = False
    ) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self.allocates = allocates
        self.holds_gil = holds_gil

    def __call__(self, *args: Any) -> Any:
        checkpoint()
        if self.dispatcher is None:
            # LLVM calls back into Python, and an exception from a signal handler, such as that of
            # Ctrl-C, is lost in such a callback or crashes it. Python runs handlers on the main
            # thread alone, so on a new thread the load is safe, and no handler has to be replaced.
            with Workers(2) as workers:
                wait = workers.meanwhile(functools.partial(self._load, args))
                wait()
        return self.dispatcher(*args)

    def _load(self, args: tuple[Any, ...]) -> None:
        with _loading, collector_paused():
            if self.dispatcher is None:
                self.dispatcher = _compiler().load(self, args)


@functools.cache
def _compiler() -> Any:
    """Import ``compiler.py``, and Numba with it. The first call is made under `_loading`."""
    from . import compiler

    require_jit()
    compiler.allow_calls_between_kernels(Kernel)
    return compiler
