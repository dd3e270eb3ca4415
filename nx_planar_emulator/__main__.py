"""Compile every kernel of nx-planar-emulator now, so that no later call waits for one."""

import argparse
import platform
import subprocess
import sys
import time
from importlib.metadata import version

import networkx as nx

from . import __version__
from ._backend.warm_up import WARM_UP_CALLS
from ._inputs.threads import make_workers
from ._runtime import disk_cache, overrides
from ._runtime.kernels import JitDisabledError, require_jit


def warm_up(index: int) -> None:
    """Make one warm-up call, and exit with an error unless all its kernels are on disk now."""
    WARM_UP_CALLS[index]()
    if disk_cache.failures:
        sys.exit(f"{disk_cache.failures[0]} Set NUMBA_CACHE_DIR to a folder that can take it.")
    if not overrides.enabled:
        sys.exit(
            f"Kernels cannot be saved with Numba {version('numba')}. "
            "Upgrade nx-planar-emulator, or install an earlier Numba."
        )


def _warm_up_in_new_process(index: int) -> str | None:
    """Return what went wrong, if anything. Threads would not do: Numba compiles under one lock."""
    code = (
        f"import sys; sys.path[:] = {sys.path!r}; "
        f"from {__package__}.__main__ import warm_up; warm_up({index})"
    )
    process = subprocess.run([sys.executable, "-c", code], capture_output=True)
    if process.returncode == 0:
        return None
    return process.stderr.decode(errors="replace") or "It was killed."


def _print_report() -> None:
    others = ", ".join(f"{name} {version(name)}" for name in ("networkx", "numba", "numpy"))
    print(f"nx-planar-emulator {__version__}; Python {platform.python_version()}, {others}")
    folders = disk_cache.cache_folders()
    for folder in folders.readable:
        remark = "" if folder == folders.writable else " (read-only)"
        print(f"Kernel cache: {folder}{remark}")
    if hasattr(nx.config.backends, "planar_emulator"):
        print("NetworkX finds the backend 'planar_emulator'.")
    else:
        print("NetworkX does not find the backend 'planar_emulator'. Install the package with pip.")


def main() -> None:
    argparse.ArgumentParser(f"python -m {__package__}", description=__doc__).parse_args()
    began = time.perf_counter()
    try:
        require_jit()
    except JitDisabledError as error:
        sys.exit(str(error))
    if not disk_cache.cache_folders().readable:
        sys.exit("No folder for the kernels is writable. Set NUMBA_CACHE_DIR to one that is.")
    print("Compiling every kernel, unless it is in the cache.", flush=True)
    with make_workers(-1) as workers:
        for trouble in workers.map(_warm_up_in_new_process, range(len(WARM_UP_CALLS))):
            if trouble is not None:
                sys.exit(f"A process that was compiling kernels has failed:\n{trouble}")
    print(f"Done, in {time.perf_counter() - began:.0f} s.")
    _print_report()


if __name__ == "__main__":
    main()
