"""The files in which compiled kernels are kept between processes.

Three folders are considered, in this order: one inside ``NUMBA_CACHE_DIR`` if that is set, the
package's ``__pycache__``, and one inside the user's cache folder. Kernels are saved in the first
that is writable. They are loaded from that folder and from every read-only one, so that all users
of a container image or a shared installation profit from kernels that were compiled ahead.

A file is named ``<module>.<kernel>-<source>-<variant>.nbc``. The first digest changes with the
kernel's source. The second stands for the interpreter, Numba and its settings, the processor and
the signature, so different machines can share a disk. A file appears whole or not at all, so
processes need no lock.

A file begins with a checksum of the rest, and is ignored unless that matches. Damaged machine code
often still loads, and then crashes or gives wrong numbers.
"""

import functools
import hashlib
import os
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from .fingerprints import digest, fingerprint

_PACKAGE = Path(__file__).absolute().parents[1]
_CHECKSUM_SIZE = hashlib.sha256().digest_size

#: A message for each kernel that this process compiled but could not save.
failures: list[str] = []


class Folders(NamedTuple):
    writable: Path | None  # where kernels are saved
    readable: list[Path]  # where kernels are looked for, in order


@functools.cache
def cache_folders() -> Folders:
    """Choose the folders, by the rule at the top of this module."""
    writable = None
    readable = []
    for folder in _candidates():
        if writable is None and _can_write(folder):
            writable = folder
            readable.append(folder)
        elif os.path.isdir(folder) and not _can_write(folder):
            readable.append(folder)
    return Folders(writable, readable)


@functools.cache
def has_kernel_files() -> bool:
    """Tell whether an earlier process has compiled any kernel. This does not import Numba."""
    return any(any(folder.glob("*.nbc")) for folder in cache_folders().readable)


def _candidates() -> Iterator[Path]:
    # Each installation has a folder to itself, since it deletes the files of any other source.
    name = f"{_PACKAGE.name}-{digest(str(_PACKAGE))}"
    # Numba takes this setting from the environment, and a user may change it after importing Numba.
    config = getattr(sys.modules.get("numba"), "config", None)
    chosen = getattr(config, "CACHE_DIR", os.environ.get("NUMBA_CACHE_DIR"))
    if chosen:
        yield Path(chosen).absolute() / name
    yield _PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # the user may have no home folder
        yield _user_cache() / "numba" / name


def _user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


def _can_write(folder: Path) -> bool:
    """Try once to create a file in the folder.

    On Windows ``os.access`` ignores a folder's permissions, and ``tempfile`` answers a refusal by
    trying further names almost for ever.
    """
    probe = _unused_path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"")
        probe.unlink()
    except OSError:
        return False
    return True


def _unused_path(folder: Path) -> Path:
    return folder / f"{uuid.uuid4().hex}.tmp"


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


class KernelFiles:
    """The files of one kernel. Trouble with a file raises no error: the kernel is just compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        module_in_package = function.__module__.partition(".")[2]
        self._kernel = f"{module_in_package}.{function.__qualname__}"
        self._prefix = f"{self._kernel}-{fingerprint(function.__module__)}-"

    def read(self, variant: str) -> Iterator[bytes]:
        """Yield the content of this variant's file from each folder that has an intact one."""
        for folder in cache_folders().readable:
            try:
                stored = (folder / self._file_name(variant)).read_bytes()
            except OSError:
                continue
            content = stored[_CHECKSUM_SIZE:]
            if stored[:_CHECKSUM_SIZE] == _checksum(content):
                yield content

    def write(self, variant: str, content: bytes) -> None:
        """Save one variant, and delete the files that were compiled from another source."""
        folder = cache_folders().writable
        if folder is None:
            self.note_failure("no cache folder is writable")
            return
        draft = _unused_path(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)  # the user may have cleared the cache
            draft.write_bytes(_checksum(content) + content)
            draft.replace(folder / self._file_name(variant))
        except OSError as error:
            self.note_failure(str(error))
        with suppress(OSError):
            draft.unlink(missing_ok=True)
            for file in folder.glob(f"{self._kernel}-*.nbc"):
                if not file.name.startswith(self._prefix):
                    file.unlink()

    def note_failure(self, cause: str) -> None:
        failures.append(f"The kernel {self._kernel} was not saved: {cause}.")

    def _file_name(self, variant: str) -> str:
        abi_flags = getattr(sys, "abiflags", "")  # "t" without the GIL; absent on Windows
        interpreter = f"{sys.implementation.cache_tag}{abi_flags}"
        return f"{self._prefix}{digest(interpreter, variant)}.nbc"
