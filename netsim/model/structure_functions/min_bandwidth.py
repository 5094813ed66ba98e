"""Whether the bandwidth that a formula gives is at least some share of that with no faults."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, compilable, compiled
from netsim.network.base import Network
from netsim.traffic.analytic import FormulaMeter, formula_for
from netsim.traffic.workload import Workload

_ROUNDING = 1e-11  # so that equality counts


@compilable
class Floor(NamedTuple):
    meter: FormulaMeter
    least: float

    def change(self, part: int, up: bool) -> None:
        self.meter.change(part, up)

    def holds(self) -> bool:
        return self.meter.flow(0, True)[0] >= self.least

    def steps(self) -> int:
        return self.meter.steps()


def floor_for(network: Network, workload: Workload, up: Flags, fraction: float) -> Floor:
    full = compiled(formula_for(network, workload, np.ones_like(up)).flow)(0, True)[0]
    return Floor(formula_for(network, workload, up), fraction * full * (1 - _ROUNDING))
