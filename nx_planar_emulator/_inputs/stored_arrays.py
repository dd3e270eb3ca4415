"""Arrays as little-endian bytes, the form in which a pickle holds them without NumPy."""

import numpy as np

from .._graph.arrays import Array, Floats, Ints


def int_bytes(values: Array) -> bytes:
    return values.astype("<i4").tobytes()


def float_bytes(values: Floats) -> bytes:
    return values.astype("<f8").tobytes()


def ints_from(stored: bytes) -> Ints:
    return np.frombuffer(stored, "<i4").astype(np.int32)


def floats_from(stored: bytes) -> Floats:
    return np.frombuffer(stored, "<f8").astype(np.float64)
