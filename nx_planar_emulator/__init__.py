"""Small exact distance emulators and fast hop distances for planar graphs."""

from ._rim.apsp import terminal_apsp
from ._rim.backend.registration import register
from ._rim.checking import verify_emulator
from ._rim.drawing import draw_emulator
from ._rim.emulator import planar_distance_emulator
from ._rim.exceptions import NotPlanarError
from ._rim.lazy import lazy_distance_matrix
from ._rim.matrix import terminal_distance_matrix
from ._rim.monge import CompactMonge, compact_monge, face_distance_emulator, unit_monge_emulator
from ._rim.querying import emulator_apsp

__version__ = "0.1.0"

__all__ = [
    "CompactMonge",
    "NotPlanarError",
    "compact_monge",
    "draw_emulator",
    "emulator_apsp",
    "face_distance_emulator",
    "lazy_distance_matrix",
    "planar_distance_emulator",
    "register",
    "terminal_apsp",
    "terminal_distance_matrix",
    "unit_monge_emulator",
    "verify_emulator",
]
