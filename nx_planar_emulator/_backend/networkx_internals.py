"""NetworkX's functions without dispatch, and changes to its settings. Both rest on private parts.

No part is touched on import. So a later NetworkX that lacks one can still load the backend.
"""

from collections.abc import Callable
from typing import Any

import networkx as nx

#: The attribute, on the class of a settings object, that holds its current period.
_PERIOD = "_cache_weights_period"


def networkx_own(name: str) -> Callable[..., Any]:
    """Return NetworkX's function without dispatch, whatever a user has patched into ``nx``."""
    try:
        return nx.utils.backends._registered_algorithms[name].orig_func
    except (AttributeError, KeyError):
        raise NotImplementedError(f"this NetworkX keeps its function {name} in a new way") from None


def caching_period() -> object | None:
    """Return a token that stays the same while the setting ``cache_weights`` stays on, or None.

    The user may turn the setting off, edit weights, and turn it on again, all between two calls.
    The token then differs.
    """
    settings = getattr(nx.config.backends, "planar_emulator", None)  # the user may have removed it
    if not getattr(settings, "cache_weights", False):
        return None
    # Each Config has a class of its own. That of a copied or replaced one is not watched yet.
    if _PERIOD not in vars(type(settings)):
        if not isinstance(settings, nx.utils.Config):
            return None
        _watch_settings(type(settings))
    return getattr(settings, _PERIOD)


def _watch_settings(settings_class: Any) -> None:
    """Make this class start a new period whenever its ``cache_weights`` is turned off."""
    assign = settings_class.__setattr__

    def assign_and_notice(settings: Any, name: str, value: Any) -> None:
        assign(settings, name, value)
        if name == "cache_weights" and not value:
            setattr(settings_class, _PERIOD, object())

    settings_class.__setattr__ = assign_and_notice
    setattr(settings_class, _PERIOD, object())
