"""Timing one call, and its peak memory."""

import ctypes
import gc
import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from nx_planar_emulator._backend.warm_up import WARM_UP_CALLS


class Run(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory above that at the start; NaN except on Linux
    result: Any


def warm_up():
    """Load every kernel, so that no section times the compiler."""
    for call in WARM_UP_CALLS:
        call()


def warm_memory(shape, dtype):
    """Write and free an array, so that the next of its size gets memory that was just in use.

    A virtual machine can take seconds to map a gigabyte that has lain idle. A library that is
    scaled up from a sample never pays for that.
    """
    np.ones(shape, dtype)


def _resident(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _reset_peak():
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be reused, and not counted
        Path("/proc/self/clear_refs").write_text("5")
        return _resident("VmRSS")


def once(function, *args, **options):
    """Run once. NetworkX's conversion cache on a graph argument is emptied first."""
    for argument in args:
        getattr(argument, "__networkx_cache__", {}).clear()
    before = _reset_peak()
    began = time.perf_counter()
    result = function(*args, **options)
    seconds = time.perf_counter() - began
    return Run(seconds, float("nan") if before is None else _resident("VmHWM") - before, result)


def typical(function, *args, **options):
    """Take the median of three runs, more if they are very short, or one if it passes 2 s."""
    times = []
    while len(times) < 3 or (sum(times) < 0.2 and len(times) < 51):
        run = None  # free the last result first
        run = once(function, *args, **options)
        times.append(run.seconds)
        if run.seconds > 2:
            break
    return run._replace(seconds=sorted(times)[len(times) // 2])


def settled(G):
    """Keep the garbage collector's passes over a loaded graph out of everyone's times."""
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    return G


def figure(value):
    """Round to three digits, but keep a count whole."""
    return f"{value:,.0f}" if isinstance(value, int) or value >= 100 else f"{value:.3g}"


def number(text):
    """Undo `figure` and `gain`."""
    return float(text.replace(",", "").removesuffix("\N{MULTIPLICATION SIGN}"))


def gain(theirs, ours):
    """Round a ratio of times to two digits, which is all that it has."""
    return f"{float(f'{theirs / ours:.2g}'):,g}\N{MULTIPLICATION SIGN}"
