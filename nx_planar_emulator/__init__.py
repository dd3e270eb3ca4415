"""Small exact distance emulators and fast hop distances for planar graphs."""

from ._rim.exceptions import NotPlanarError
from ._rim.public.apsp import terminal_apsp
from ._rim.public.checking import verify_emulator
from ._rim.public.drawing import draw_emulator
from ._rim.public.emulator import planar_distance_emulator
from ._rim.public.face import face_distance_emulator
from ._rim.public.lazy import lazy_distance_matrix
from ._rim.public.matrix import terminal_distance_matrix
from ._rim.public.monge import CompactMonge, compact_monge, unit_monge_emulator
from ._rim.public.querying import emulator_apsp
from ._rim.public.registration import register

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

# Pickles and tracebacks name these classes by their public home, which will not move.
CompactMonge.__module__ = NotPlanarError.__module__ = __name__
