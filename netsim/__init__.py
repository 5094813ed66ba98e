"""netsim is a discrete-event simulator of interconnection networks whose hardware fails and gets repaired.

The public interface is the command line, its files, the names that this package exports and `netsim.star_graph`. The
rest is internal.
"""

import importlib
from typing import TYPE_CHECKING

from netsim.core.package import __version__ as __version__

_EXPORTS = {
    "api.results": ("Results", "read_results"),
    "api.scenarios": ("Scenario", "load"),
    "api.studies": ("reliability_polynomial", "run", "solve"),
    "collectors.measures.custom": ("Collector", "Reward", "Span"),
    "core.errors": ("InternalError", "Refusal"),
    "hardware.controls": ("Controls",),
    "hardware.process": ("Process",),
    "model.criteria.state": ("State",),
}

if TYPE_CHECKING:
    from netsim.api.results import Results as Results
    from netsim.api.results import read_results as read_results
    from netsim.api.scenarios import Scenario as Scenario
    from netsim.api.scenarios import load as load
    from netsim.api.studies import reliability_polynomial as reliability_polynomial
    from netsim.api.studies import run as run
    from netsim.api.studies import solve as solve
    from netsim.collectors.measures.custom import Collector as Collector
    from netsim.collectors.measures.custom import Reward as Reward
    from netsim.collectors.measures.custom import Span as Span
    from netsim.core.errors import InternalError as InternalError
    from netsim.core.errors import Refusal as Refusal
    from netsim.hardware.controls import Controls as Controls
    from netsim.hardware.process import Process as Process
    from netsim.model.criteria.state import State as State
else:
    __all__ = sorted(name for names in _EXPORTS.values() for name in names)

    def __getattr__(name: str) -> object:
        """Import a public name on first use, so that the command's help does not wait for Numba and pandas."""
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(importlib.import_module(f"netsim.{module}"), name)
        raise AttributeError(f"module 'netsim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
