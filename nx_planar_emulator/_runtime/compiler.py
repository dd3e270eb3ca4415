"""Compiling a kernel with Numba. Importing this module imports Numba.

A kernel is compiled in one of two roles. As an *entry* it is called from Python, and is cached on
disk. As a *callee* it is called from another kernel, into which it is inlined; it is cached only as
part of that entry.

This module uses Numba's documented interface alone. ``overrides.py`` adds what goes beyond that.
"""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numba
from numba.extending import typeof_impl

from . import instructions, overrides
from .progress import report_compiling

#: The documented options of every kernel. Under NumPy's error model a division checks for no zero.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}

unchecked_call = overrides.unchecked_call


def allow_calls_between_kernels(kernel_class: type) -> None:
    """Tell Numba what a kernel may call: any instance of this class, and the instructions."""
    instructions.register()

    @typeof_impl.register(kernel_class)
    def type_of_callee(kernel: Any, context: Any) -> Any:
        """Give a kernel the type of its compiled function, so that another kernel can call it."""
        return numba.typeof(_callee(kernel.function, kernel.allocates))


def load(kernel: Any, args: tuple[Any, ...]) -> Any:
    """Return the dispatcher of an entry, with code that is ready for arguments like these.

    If plain ``njit`` succeeds where the overrides failed, they stay off for the rest of the
    process.
    """
    signature = tuple(numba.typeof(argument) for argument in args)
    try:
        return _entry(kernel, signature)
    except Exception as error:
        if not overrides.enabled:
            raise
        failure = error

    overrides.enabled = False
    _callee.cache_clear()
    try:
        dispatcher = _entry(kernel, signature)
    except Exception:  # so the fault lies in the kernel
        overrides.enabled = True
        _callee.cache_clear()
        raise failure from None
    warnings.warn(
        f"nx-planar-emulator could not compile {kernel.__name__} in its usual way with Numba "
        f"{numba.__version__} ({failure!r}). It goes on with slower kernels, which are not cached. "
        "Upgrade nx-planar-emulator, or install an earlier Numba.",
        RuntimeWarning,
        stacklevel=1,
    )
    return dispatcher


def _entry(kernel: Any, signature: tuple[Any, ...]) -> Any:
    function = kernel.function
    options = _OPTIONS | overrides.options(kernel.allocates, is_entry=True)
    options["nogil"] = not kernel.holds_gil
    dispatcher: Any = numba.njit(**options)(function)
    if overrides.enabled:
        overrides.attach_disk_cache(dispatcher)
    else:
        report_compiling(function.__name__)
    dispatcher.compile(signature)
    return dispatcher


@functools.cache
def _callee(function: Callable[..., Any], allocates: bool) -> Any:
    options = _OPTIONS | overrides.options(allocates, is_entry=False)
    return numba.njit(forceinline=True, **options)(function)
