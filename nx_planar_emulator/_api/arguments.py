"""Checks on the public functions' arguments, other than graphs, nodes and their numbers."""

import math
import numbers
import sys
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from .._emulators.methods import NEEDS_PLANE
from .._engines.hierarchy.queries.row_totals import Formula, Total
from .._graph.arrays import Floats
from .._inputs.adapter import GraphInput
from .._inputs.conversion import as_float
from .._inputs.exceptions import MethodError, NotPlanarError
from .._solvers.costs import tree_at_any_cost
from .._solvers.oracle.accessibility import Decay

#: The methods for a matrix of distances.
METHODS = ("auto", "bfs", "dijkstra", "separators", "elimination")

_TOTAL_OF_DECAY = {
    None: Total.COUNT,
    "linear": Total.LINEAR,
    "exponential": Total.EXPONENTIAL,
    "inverse": Total.RECIPROCALS,
    "distance": Total.SUM,
}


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


def checked_decay(decay: Any, beta: Any, cutoff: float) -> Decay:
    """Return the decay that the arguments of `DistanceOracle.accessibility` stand for."""
    is_named = isinstance(decay, str | None) and decay in _TOTAL_OF_DECAY
    if not (is_named or callable(decay)):
        names = ", ".join(map(repr, _TOTAL_OF_DECAY))
        raise ValueError(f"decay must be one of {names} or a function, not {decay!r}.")
    total = _TOTAL_OF_DECAY[decay] if is_named else None
    if total == Total.EXPONENTIAL:
        if not 0 <= as_float(beta) < math.inf:
            raise ValueError(f"exp(-beta * d) needs a finite beta of at least 0, not {beta!r}.")
        return Formula(total, as_float(beta))
    if beta is not None:
        raise ValueError("beta goes only with decay='exponential'.")
    if total is None:
        return partial(_checked_call, decay)
    if total != Total.LINEAR:
        return Formula(total)
    if not 0 < cutoff < math.inf:
        raise ValueError("decay='linear' needs a cutoff that is positive and finite.")
    return Formula(total, cutoff)


def _checked_call(function: Callable[[Floats], Any], distances: Floats) -> Floats:
    """Call the user's function on a copy, which it may overwrite, and check what it returns."""
    try:
        returned = function(distances.copy())
    except (TypeError, ValueError) as error:
        error.add_note("decay gets an array, so try np.vectorize(function, otypes=[float]).")
        raise
    factors = np.ma.asarray(returned)
    if factors.shape != distances.shape or factors.dtype.kind not in "biuf":
        raise ValueError(
            f"decay must return a number for each of the {len(distances):,} distances that it is "
            f"given, but returned an array of shape {factors.shape} and dtype {factors.dtype}."
        )
    floats = np.ma.filled(factors.astype(np.float64, copy=False), np.nan)
    is_finite = np.isfinite(floats)
    if not is_finite.all():
        first = is_finite.argmin()
        raise ValueError(f"decay returned {floats[first]} for the distance {distances[first]:g}.")
    return floats
