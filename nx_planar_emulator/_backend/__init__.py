"""The NetworkX backend: it gives the answer that NetworkX would give, or it declines the call.

NetworkX loads ``interface.py``, which offers each function in the table of ``dispatch.py``. The
functions are in modules that mirror those of ``networkx.algorithms``. Each lists its reasons to
decline, from ``dispatch.py`` and ``work_estimates.py``, and computes with a ``ServedGraph``.
"""
