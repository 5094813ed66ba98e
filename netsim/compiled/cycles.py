"""Request cycles: `hardware.elements` for all requests at once."""

from typing import NamedTuple

import numpy as np

from netsim.jit import Flags, Ints, compilable, inlined, kernel
from netsim.model.bandwidth import Flow, mean_flow
from netsim.model.model import Model
from netsim.model.rules.routes import Routes, routes_of
from netsim.model.streams import child, uniform
from netsim.model.switched import SwitchedNetwork, Wiring


@compilable
class AllTargets(NamedTuple):
    """Takes the place of `Routes` for processors that know nothing of faults."""

    unused: int = 0

    def change(self, part: int, up: bool) -> None:
        pass

    def retrace(self) -> None:
        pass

    def reaches(self, processor: int, memory: int) -> bool:
        return True

    def reaches_any(self, processor: int) -> bool:
        return True


@compilable
class RequestCycles(NamedTuple):
    """A meter that runs `warmup` and then `cycles` cycles each time it is read."""

    wiring: Wiring
    up: Flags
    targets: Routes | AllTargets
    request_rate: float
    warmup: int
    cycles: int
    hops: int
    at: Ints  # by request in flight: the part that holds it
    target: Ints  # by request in flight
    claims: Ints  # by part: the requests that want it in this hop
    winner: Ints  # by part: the request that has it so far

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        self.targets.change(part, up)

    def flow(self, key: int) -> Flow:
        return _sample(self, key)

    def steps(self) -> int:
        return (self.warmup + self.cycles) * self.hops * len(self.at)


def request_cycles(model: Model) -> RequestCycles:
    network, workload = model.network, model.workload
    assert isinstance(network, SwitchedNetwork)
    up = model.faults.start
    targets = routes_of(network, up, model.faults.worst) if workload.targets == "live" else AllTargets()
    at, target = np.zeros((2, network.processors), np.int64)
    claims, winner = np.zeros((2, network.vertices), np.int64)
    traffic = workload.request_rate, *model.cycles, network.hops
    return RequestCycles(network.wiring, up.copy(), targets, *traffic, at, target, claims, winner)


@kernel
def _sample(meter: RequestCycles, key: int) -> Flow:
    meter.targets.retrace()
    accepted = squares = issued = 0.0
    for cycle in range(meter.warmup + meter.cycles):
        own = child(key, cycle)
        requests = survivors = _issue(meter, child(own, 0))
        for hop in range(meter.hops):
            survivors = _hop(meter, survivors, child(own, hop + 1))
        if cycle >= meter.warmup:
            accepted += survivors
            squares += survivors * survivors
            issued += requests
    return mean_flow(meter.cycles, accepted, squares, issued)


@inlined
def _issue(meter: RequestCycles, key: int) -> int:
    requests = draws = 0
    for processor in range(meter.wiring.processors):
        if not meter.up[processor] or not meter.targets.reaches_any(processor):
            continue
        draws += 1
        if meter.request_rate < 1 and uniform(key, draws) >= meter.request_rate:
            continue
        while True:
            draws += 1
            target = int(uniform(key, draws) * meter.wiring.memories)
            if meter.targets.reaches(processor, target):
                break
        meter.at[requests], meter.target[requests] = processor, target
        requests += 1
    return requests


@inlined
def _hop(meter: RequestCycles, requests: int, key: int) -> int:
    """Move each request to its next part, and return how many go on. A one-output part carries just one."""
    wiring = meter.wiring
    survivors = 0
    for request in range(requests):
        part, target = meter.at[request], meter.target[request]
        outputs = wiring.outputs[part]
        successor = wiring.successors[
            wiring.first[part] + (target // wiring.stride[part] % outputs if outputs > 1 else 0)
        ]
        if not meter.up[successor]:
            continue
        if wiring.outputs[successor] <= 1:
            meter.claims[successor] += 1
            if meter.claims[successor] > 1:
                # The k-th claim takes over with chance 1/k, which leaves all of them equally likely.
                if uniform(key, request) * meter.claims[successor] < 1:
                    meter.target[meter.winner[successor]] = target
                continue
            meter.winner[successor] = survivors
        meter.at[survivors], meter.target[survivors] = successor, target
        survivors += 1
    for request in range(survivors):
        meter.claims[meter.at[request]] = 0
    return survivors
