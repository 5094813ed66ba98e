"""Whether the bandwidth that a formula gives is at least some share of that with no faults."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, compilable, compiled
from netsim.network.base import Network
from netsim.traffic.analytic import BandwidthFormula, build_formula
from netsim.traffic.workload import Workload

_ROUNDING = 1e-11  # so that equality counts


@compilable
class BandwidthThreshold(NamedTuple):
    bandwidth_model: BandwidthFormula
    least: float

    def change(self, part: int, up: bool) -> None:
        self.bandwidth_model.change(part, up)

    def is_up(self) -> bool:
        return self.bandwidth_model.bandwidth(0, True)[0] >= self.least

    def steps(self) -> int:
        return self.bandwidth_model.steps()


def build_bandwidth_threshold(network: Network, workload: Workload, up: Flags, fraction: float) -> BandwidthThreshold:
    full = compiled(build_formula(network, workload, np.ones_like(up)).bandwidth)(0, True)[0]
    return BandwidthThreshold(build_formula(network, workload, up), fraction * full * (1 - _ROUNDING))
