"""This module names the two engines, and hands work to the one that was chosen."""

from typing import Literal

from netsim.collectors.recording.recorder import Recorder
from netsim.collectors.recording.trace_event import Observer
from netsim.compiled import engine as compiled_engine
from netsim.core.jit import compiled
from netsim.core.jit.cancellation import check_cancellation
from netsim.hardware import engine as simpy_engine
from netsim.hardware.network import SimpyNetwork
from netsim.model.model import Model
from netsim.traffic.counters import TrafficCounters
from netsim.traffic.kernel.network import CompiledNetwork, build_compiled_network
from netsim.traffic.sampler import PacketNetwork

Engine = Literal["simpy", "compiled"]


def simulate(
    engine: Engine, model: Model, recorder: Recorder, seed: int, first: int, observer: Observer | None = None
) -> None:
    """Fill a recorder with the histories from number `first` on. Only the SimPy engine has an observer."""
    if engine == "simpy":
        simpy_engine.simulate(model, recorder, seed, first, observer)
    else:
        compiled_engine.simulate(model, recorder, seed, first)
    check_cancellation()


def pilot_engine(model: Model) -> Engine:
    """Return the engine of the pilot runs, which is the compiled one unless a user's processes need SimPy."""
    return "simpy" if model.faults.processes else "compiled"


def build_engine_network(engine: Engine, model: Model, counters: TrafficCounters) -> PacketNetwork:
    """Build an engine's packet network for Python to call, with the parts as they are at the start."""
    if engine == "simpy":
        return SimpyNetwork(model, counters, lambda event, vertex, packet: None)
    return _CompiledCalls(build_compiled_network(model.injectors(), counters, model.workload))


class _CompiledCalls:
    """This packet network runs the methods of a compiled one as machine code."""

    def __init__(self, network: CompiledNetwork) -> None:
        self.reset, self.change = compiled(network.reset), compiled(network.change)
        self.restart, self.sample = compiled(network.restart), compiled(network.sample)
