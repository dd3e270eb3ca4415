"""Small exact distance emulators and fast hop distances for planar graphs."""

from ._rim.apsp import terminal_apsp
from ._rim.emulator import planar_distance_emulator
from ._rim.exceptions import NotPlanarError
from ._rim.matrix import terminal_distance_matrix

__version__ = "0.1.0"

__all__ = [
    "NotPlanarError",
    "planar_distance_emulator",
    "terminal_apsp",
    "terminal_distance_matrix",
]
