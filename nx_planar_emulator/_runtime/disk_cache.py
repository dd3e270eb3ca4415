"""The files in which compiled kernels are kept between processes.

Three folders are considered, in this order: one inside ``NUMBA_CACHE_DIR`` if that is set, the
package's ``__pycache__``, and one inside the user's cache folder. Kernels are saved in the first
that is writable. They are loaded from that folder and from every read-only one, so that all users
of a container image or a shared installation profit from kernels that were compiled ahead.

A file's name is three digests, ``<source>-<kernel>-<variant>.nbc``, which keeps it short: Windows
limits a path to 260 characters. The first digest changes with any source file of the package. The
last stands for the interpreter, Numba and its settings, the processor and the signature, so
different machines can share a disk. A file appears whole or not at all, so processes need no lock.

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
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any, NamedTuple

_PACKAGE = Path(__file__).absolute().parents[1]
_CHECKSUM_SIZE = hashlib.sha256().digest_size

#: A message for each kernel that this process compiled but could not save.
failures: list[str] = []


def digest(*texts: str) -> str:
    """Return a hash of the texts that is short enough for a file name."""
    joined = "\0".join(texts).encode(errors="surrogatepass")
    return hashlib.sha256(joined).hexdigest()[:10]


@functools.cache
def _source_digest() -> str:
    """Digest all of the package, since a kernel may hold constants and kernels from any file.

    A frozen program has no source files, so the version counts too.
    """
    package = sys.modules[__name__.partition(".")[0]]
    return digest(package.__version__, *_sources(resources.files(package)))


def _sources(folder: Traversable) -> Iterator[str]:
    """Yield the text of each Python file under a folder, which may be in a zip archive."""
    if not folder.is_dir() or folder.name == "__pycache__":
        return
    for entry in sorted(folder.iterdir(), key=str):
        if entry.name.endswith(".py") and entry.is_file():
            yield entry.read_text("latin-1")  # which decodes any bytes, also those of a stray file
        else:
            yield from _sources(entry)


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
        file = folder / self._file_name(variant)
        try:
            folder.mkdir(parents=True, exist_ok=True)  # the user may have cleared the cache
            draft.write_bytes(_checksum(content) + content)
            draft.replace(file)
        except OSError as error:
            # Windows refuses to replace a file that another process is reading or replacing.
            is_saved_by_another = isinstance(error, PermissionError) and os.path.exists(file)
            if not is_saved_by_another:
                self.note_failure(str(error))
        with suppress(OSError):
            draft.unlink(missing_ok=True)
            for other in folder.glob("*.nbc"):
                if not other.name.startswith(_source_digest()):
                    other.unlink(missing_ok=True)

    def note_failure(self, cause: str) -> None:
        failures.append(f"The kernel {self._kernel} was not saved: {cause}.")

    def _file_name(self, variant: str) -> str:
        abi_flags = getattr(sys, "abiflags", "")  # "t" without the GIL; absent on Windows
        interpreter = f"{sys.implementation.cache_tag}{abi_flags}"
        return f"{_source_digest()}-{digest(self._kernel)}-{digest(interpreter, variant)}.nbc"
