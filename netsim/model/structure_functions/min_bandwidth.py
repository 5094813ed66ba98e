"""This structure function is up while a formula gives at least some share of the fault-free bandwidth."""

from typing import NamedTuple

from netsim.core.jit import Flags, compilable
from netsim.network.base import Network
from netsim.traffic.analytic import BandwidthFormula, build_formula, fault_free_bandwidth
from netsim.traffic.workload import Workload

_ROUNDING = 1e-11  # so that equality counts


@compilable
class BandwidthThreshold(NamedTuple):
    """A bandwidth threshold compares the value of a formula with a number of requests accepted per cycle."""

    bandwidth_model: BandwidthFormula
    threshold: float

    def change(self, vertex: int, up: bool) -> None:
        """Pass the change of a vertex on to the formula."""
        self.bandwidth_model.change(vertex, up)

    def is_up(self) -> bool:
        """Return whether the formula's bandwidth is at least the threshold."""
        return self.bandwidth_model.bandwidth(0, True)[0] >= self.threshold

    def steps(self) -> int:
        """Return the rough cost of evaluating the formula, in inner-loop steps."""
        return self.bandwidth_model.steps()


def build_bandwidth_threshold(network: Network, workload: Workload, up: Flags, fraction: float) -> BandwidthThreshold:
    """Build a threshold at `fraction` of the fault-free bandwidth, for vertices that start as `up`."""
    fault_free = fault_free_bandwidth(network, workload, up)
    return BandwidthThreshold(build_formula(network, workload, up), fraction * fault_free * (1 - _ROUNDING))
