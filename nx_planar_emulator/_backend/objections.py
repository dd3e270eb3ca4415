"""The reasons for which a call is declined."""

from collections.abc import Callable, Hashable
from typing import Any

Arguments = dict[str, Any]
#: Given a call's arguments by name, says why to decline it, or returns None.
Objection = Callable[[Arguments], str | None]


def directed(call: Arguments) -> str | None:
    return "the graph is directed" if call["G"].is_directed() else None


def given(*names: str) -> Objection:
    """Object to arguments that hold the caller's own distances, or that change the graph."""

    def objection(call: Arguments) -> str | None:
        return next((f"{name}= is given" for name in names if call[name] is not None), None)

    return objection


def odd_weight(call: Arguments) -> str | None:
    """Weights themselves are judged when they are read."""
    weight = call.get("weight", call.get("distance"))
    if callable(weight):
        return "the weight is a function"
    return None if isinstance(weight, Hashable) else "the weight is no attribute name"
