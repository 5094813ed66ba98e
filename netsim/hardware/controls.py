"""What a user's SimPy process can see and do."""

from typing import TYPE_CHECKING

import numpy as np
import simpy

from netsim.core.input.user_objects import UserObject
from netsim.hardware.component import Steps
from netsim.hardware.maintenance import MaintainedComponent
from netsim.model.criteria.state import State, select_names
from netsim.model.failures.user_processes import controlled_parts

if TYPE_CHECKING:
    from netsim.hardware.engine import Simulation


class Controls:
    """One replication, for one process. `env` is its SimPy environment, and `rng` its own seeded generator."""

    def __init__(self, machine: "Simulation", process: UserObject, rng: np.random.Generator) -> None:
        self.env: simpy.Environment = machine.env
        self.rng = rng
        self._machine, self._process, self._network = machine, process, machine.model.network

    @property
    def state(self) -> State:
        down = (name for name, part in self._machine.named_parts.items() if not part.up)
        return State(self._machine.model.failed_names.union(down), self._network)

    def changed(self) -> simpy.Event:
        """An event that the next failure or repair of any part triggers."""
        self._machine.waiting.append(event := self.env.event())
        return event

    def fail(self, parts: str) -> None:
        """Fail those of a kind, name or pattern that work. A part that has a `repair` gets it as usual."""
        for part in self._select(parts):
            part.force_failure()

    def repair(self, parts: str) -> None:
        """Put new parts in place of those that are down, at once. Any repair under way is called off."""
        for part in self._select(parts):
            part.facility.force(part, up=True)

    def _select(self, parts: str) -> list[MaintainedComponent]:
        names, known = select_names(self._network, parts), self._machine.named_parts
        for key in controlled_parts(self._process):
            names = names - select_names(self._network, key)
        if names:
            raise ValueError(f"{min(names)} is not among the `components` of the process {self._process}")
        chosen = (known[name] for name in select_names(self._network, parts) if name in known)
        return sorted(chosen, key=lambda part: part.number)


def start(machine: "Simulation", seed: int, replication: int) -> None:
    for number, process in enumerate(machine.model.faults.processes):
        controls = Controls(machine, process, np.random.default_rng([seed, replication, number]))
        machine.env.process(_watched(process, controls))


def _watched(process: UserObject, controls: Controls) -> Steps:
    with process.watched():
        yield from process.value.function(controls)
