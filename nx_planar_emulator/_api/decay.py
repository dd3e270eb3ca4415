"""Checking the arguments that say how a target counts less with its distance."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._engines.hierarchy.queries.row_totals import Formula, Total
from .._graph.arrays import Floats
from .._inputs.conversion import as_lengths
from .._solvers.oracle.accessibility import Decay

_TOTAL_OF_DECAY = {
    None: Total.COUNT,
    "linear": Total.LINEAR,
    "exponential": Total.EXPONENTIAL,
    "inverse": Total.RECIPROCALS,
    "distance": Total.SUM,
}


def checked_decay(decay: Any, beta: Any, cutoff: float) -> Decay:
    """Return the decay that the arguments of `DistanceOracle.accessibility` stand for."""
    is_named = isinstance(decay, str | None) and decay in _TOTAL_OF_DECAY
    if not (is_named or callable(decay)):
        names = ", ".join(map(repr, _TOTAL_OF_DECAY))
        raise ValueError(f"decay must be one of {names} or a function, not {decay!r}.")
    total = _TOTAL_OF_DECAY[decay] if is_named else None
    if total == Total.EXPONENTIAL:
        return Formula(total, _checked_beta(beta))
    if beta is not None:
        raise ValueError("beta goes only with decay='exponential'.")
    if total is None:
        return partial(_checked_call, decay)
    if total != Total.LINEAR:
        return Formula(total)
    if not 0 < cutoff < math.inf:
        raise ValueError("decay='linear' needs a cutoff that is positive and finite.")
    return Formula(total, cutoff)


def _checked_beta(beta: Any) -> float:
    number = as_lengths([beta])
    if number is None or not 0 <= number.values[0] < math.inf:
        raise ValueError(f"exp(-beta * d) needs a finite beta of at least 0, not {beta!r}.")
    return number.values.item()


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
