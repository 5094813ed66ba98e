"""The Python interface. docs/python.md describes it."""

from netsim.api.results import Results, read_results
from netsim.api.scenarios import Scenario, load
from netsim.api.studies import reliability_polynomial, run, solve
from netsim.collectors.own import Collector, Reward, Span
from netsim.errors import Refusal
from netsim.hardware.controls import Controls
from netsim.model.processes import Process
from netsim.model.state import State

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
