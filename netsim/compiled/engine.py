"""The event loop."""

from netsim.collectors.recording.intervals import Spans
from netsim.collectors.recording.recorder import Recorder
from netsim.compiled.independent import History, history_of
from netsim.compiled.maintenance import NO_CHANGE, Workshop, workshop_of
from netsim.core.jit import inlined, kernel
from netsim.core.rng import TRAFFIC, replication_key
from netsim.model.model import Model
from netsim.model.system import System
from netsim.traffic.kernel.network import carrier_for
from netsim.traffic.sampler import gauge_for


def simulate(model: Model, recorder: Recorder, seed: int, first: int) -> None:
    """Fill the recorder with the replications from number `first` on, up to one that is cut short."""
    gauge = None
    if model.draws_requests:
        carrier = carrier_for(model.sources(), recorder.ledger, model.workload)
        gauge = gauge_for(carrier, recorder.ledger, *model.cycles, model.is_continuous)
    faults = model.faults
    history = workshop_of(faults, recorder.timesheet) if faults.needs_workshop else history_of(faults)
    _replicate(history, Spans(model.system(gauge), recorder), seed, first)


@kernel
def _replicate(history: History | Workshop, spans: Spans, seed: int, first: int) -> None:
    system, recorder = spans.system, spans.recorder
    for row in range(len(recorder.lives)):
        history.start(seed, first + row)
        recorder.begin(row)
        system.meter.reset(replication_key(seed, first + row, TRAFFIC))
        while spans.advance(history.next_change()):
            member = history.step(history.next_change())
            if member != NO_CHANGE:
                down = history.members[member]["down"]
                tell(system, history, member, not down)
                recorder.note_change(member, down)
        if recorder.is_cut_short():
            return
        restore(system, history)


@inlined
def restore(system: System, history: History | Workshop) -> None:
    """To its state at the start."""
    for place in range(history.state[0]["touched"]):
        member = history.touched[place]
        if history.members[member]["down"]:
            tell(system, history, member, True)


@inlined
def tell(system: System, history: History | Workshop, member: int, up: bool) -> None:
    record = history.members[member]
    system.notice(history.ageing.part[member], up, not record["uncovered"], record["mode"])
