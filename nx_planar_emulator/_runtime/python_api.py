"""The functions of CPython's stable C API that a `gil_kernel` may call.

Here an object is its address, which is what `id` returns. An address is *borrowed*: it holds no
reference, so it is valid only while something else keeps the object alive. None of these functions
runs Python code, provided that its arguments have the exact types that it names.

As in ``lanes.py``, these are only declarations. ``instructions.py`` implements them.
"""

# mypy: disable-error-code="empty-body"

import sys

#: Whether an object begins with a 64-bit reference count and its type, and the GIL guards it. On an
#: interpreter without the GIL, that header is larger.
IS_SUPPORTED = sys.implementation.name == "cpython" and object.__basicsize__ == 16


def type_of(address: int) -> int:
    """Return the type of any object."""


def prefetch(address: int) -> None:
    """Start to load this memory into the processor's cache. Any address is harmless."""


def dict_table(address: int) -> int:
    """Guess where a dict keeps its items. That place is private, so it serves only `prefetch`."""


def dict_next(address: int, position: int) -> tuple[int, int, int]:
    """Return the position after the next item of a dict, its key and its value.

    The first item is at position 0. Past the last item, the key and the value are 0.
    """


def dict_size(address: int) -> int:
    """Return the length of a dict."""


def list_item(address: int, index: int) -> int:
    """Return an item of a list. The index must be in range."""


def list_append(address: int, item: int) -> int:
    """Append to a list, which then owns a reference to the item."""


def tuple_size(address: int) -> int:
    """Return the length of a tuple."""


def tuple_item(address: int, index: int) -> int:
    """Return an item of a tuple. The index must be in range."""


def as_integer(address: int) -> tuple[int, int]:
    """Return ``(value, overflow)`` for any integer. The overflow is 0 if it fits in 64 bits."""


def as_float(address: int) -> float:
    """Return the value of a float of Python, or of a number of NumPy."""


def hash_of(address: int) -> int:
    """Return the hash of a string or a float."""


def compare_strings(one: int, other: int) -> int:
    """Return 0 if two strings are equal."""


def take_error() -> int:
    """Clear the exception that a call has set for lack of memory. Return 0 if there was none."""
