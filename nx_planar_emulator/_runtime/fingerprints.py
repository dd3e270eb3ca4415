"""Telling whether compiled code is still that of the source."""

import functools
import hashlib
import importlib.util
import re
import sys

_RELATIVE_IMPORT = re.compile(r"^ *from (\.[\w.]*) import (\w*)", re.MULTILINE)


@functools.cache
def fingerprint(module: str) -> str:
    """Digest the package's version, a module's source, and that of all it imports from here.

    A kernel bakes in the constants, tuples, instructions and kernels of any of those files.
    """
    version = sys.modules[module.partition(".")[0]].__version__
    seen, pending = {module}, [module]
    while pending:
        fresh = _read(pending.pop())[1] - seen
        seen, pending = seen | fresh, [*pending, *fresh]
    sources = [version, *(_read(name)[0] for name in sorted(seen))]
    return hashlib.sha256("\0".join(sources).encode()).hexdigest()[:12]


@functools.cache
def _read(module: str) -> tuple[str, set[str]]:
    """Return a module's source, which a frozen program lacks, and the modules that it imports."""
    spec = importlib.util.find_spec(module)
    assert spec is not None
    source = getattr(spec.loader, "get_source", lambda _: None)(module) or ""
    names = (
        origin + first * origin.endswith(".") for origin, first in _RELATIVE_IMPORT.findall(source)
    )
    return source, {importlib.util.resolve_name(name, spec.parent) for name in names}
