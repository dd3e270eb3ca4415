"""Checks on the arguments that the public functions share."""

import math
import numbers
import sys
from decimal import Decimal
from typing import Any

import numpy as np

from .._emulators.methods import NEEDS_PLANE
from .._inputs.adapter import GraphInput
from .._inputs.exceptions import MethodError, NotPlanarError
from .._solvers.trees import tree_at_any_cost

#: The methods for a matrix of distances.
METHODS = ("auto", "bfs", "dijkstra", "separators", "elimination")


def require_applicable(method: str, graph: GraphInput) -> None:
    """Refuse a method that does not apply to this graph, and say why."""
    needs_plane = NEEDS_PLANE.get(method, method in ("separators", "emulator"))
    way_out = "; method='auto' takes any graph."
    if graph.weight is not None and (needs_plane or method == "bfs"):
        raise MethodError(f"method={method!r} counts edges, so it takes no weight" + way_out)
    if needs_plane and graph.topology.is_directed:
        raise MethodError(f"G is directed, but method={method!r} needs two-way edges" + way_out)
    if needs_plane and graph.topology.plane is None:
        raise NotPlanarError(f"G is not planar, so method={method!r} cannot run" + way_out)
    if method == "elimination" and tree_at_any_cost(graph.topology) is None:
        raise MethodError(f"G has no small separators, which method={method!r} needs" + way_out)


def check_method(method: str, choices: tuple[str, ...]) -> None:
    """Refuse a method that is not among the choices."""
    if not isinstance(method, str) or method not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"Unknown method {method!r}; choose from {listed}.")


def checked_flag(name: str, value: Any) -> bool:
    """Refuse anything but True and False. NetworkX's own ``data=`` also takes a name."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def checked_count(name: str, value: Any, least: int) -> int:
    """Check the argument called ``name``, and return it as a plain int."""
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}.")
    return int(value)


def checked_cutoff(cutoff: Any) -> float:
    """Check a user's cutoff, and return it as a float."""
    number = cutoff
    if isinstance(cutoff, Decimal) and not cutoff.is_nan():
        # A Decimal length is rounded to the nearest float. The cutoff must be rounded alike, or an
        # edge of Decimal("0.1") would lie beyond a cutoff of Decimal("0.1").
        number = float(cutoff)
    if isinstance(cutoff, np.float16 | np.float32):
        # Such a cutoff stands for the decimal that it prints as, which may be slightly larger.
        number = max(float(cutoff), float(str(cutoff)))
    is_real = isinstance(number, numbers.Real) and not isinstance(number, np.timedelta64)
    if not (is_real and number >= 0):
        raise ValueError(f"cutoff must be a number of at least 0, not {cutoff!r}.")
    # An integer or a Fraction is rounded down, so that no distance beyond it counts as within it.
    exact = number.item() if isinstance(number, np.generic) else number
    nearest = math.inf if exact == math.inf else float(min(exact, sys.float_info.max))
    return math.nextafter(nearest, -math.inf) if nearest > exact else nearest
