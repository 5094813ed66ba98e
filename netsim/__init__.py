"""Discrete-event simulation of interconnection networks whose hardware fails and gets repaired.

The public interface is the command line, its files, the names below and `netsim.star_graph`. The rest is internal.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "Collector",
    "Controls",
    "Process",
    "Refusal",
    "Results",
    "Reward",
    "Scenario",
    "Span",
    "State",
    "load",
    "read_results",
    "reliability_polynomial",
    "run",
    "solve",
]

if TYPE_CHECKING:
    from netsim.api import (
        Collector,
        Controls,
        Process,
        Refusal,
        Results,
        Reward,
        Scenario,
        Span,
        State,
        load,
        read_results,
        reliability_polynomial,
        run,
        solve,
    )
else:

    def __getattr__(name: str) -> object:
        """Late, so that the command's help does not wait for Numba and pandas."""
        if name not in __all__:
            raise AttributeError(f"module 'netsim' has no attribute {name!r}")
        return getattr(importlib.import_module("netsim.api"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
