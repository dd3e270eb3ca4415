"""Optional dependencies."""

import importlib
from typing import Any


def optional_module(name: str, extra: str) -> Any:
    """Import a module, or say which extra of this package provides it."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise ImportError(
            f"This needs {package}; install it, or the {extra!r} extra of nx-planar-emulator."
        ) from error
