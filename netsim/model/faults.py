"""What can happen to each part: `components`, `failed` and `events` applied to a network."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from netsim.jit import Flags, Ints, Records
from netsim.model.ageing import Ageing, Cohort, ageing_of
from netsim.model.distributions import ENDLESS, AnyDistribution
from netsim.model.network import Network
from netsim.scenario.fields import Flag, OneOrMore, Probability, Section, Time

Names = Annotated[list[str], OneOrMore]

# `held` marks a failure that the script itself will repair; `event` is the place in the scenario's list.
SCRIPT = np.dtype([("time", "f8"), ("member", "i8"), ("event", "i8"), ("up", "?"), ("held", "?")], align=True)


class Component(Section):
    lifetime: AnyDistribution | None = None
    repair: AnyDistribution | None = None
    per_gate: Flag = False
    coverage: Probability = 1.0


class Event(Section):
    time: Time
    fail: Names = []  # noqa: RUF012
    repair: Names = []  # noqa: RUF012

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not self.fail and not self.repair:
            raise ValueError("needs `fail` or `repair`, with the parts' names")
        return self


@dataclass(frozen=True, eq=False)
class Faults:
    start: Flags  # by part: up at the start
    cohorts: tuple[Cohort, ...]
    ageing: Ageing
    script: Records  # in order of time

    @property
    def worst(self) -> Flags:
        """By part: up with everything down that can be."""
        up = self.start.copy()
        up[self.ageing.part] = False
        return up

    @property
    def changes(self) -> bool:
        return bool(self.cohorts)

    @property
    def is_random(self) -> bool:
        """Whether the history can differ from one replication to the next."""
        return any(each.lifetime.sd or each.repair.sd or 0 < each.coverage < 1 for each in self.cohorts)

    @property
    def has_repairs(self) -> bool:
        return any(cohort.is_repaired for cohort in self.cohorts) or bool(self.script["up"].any())


def faults_of(
    network: Network, components: Mapping[str, Component], failed: Sequence[str], events: Sequence[Event]
) -> Faults:
    start = np.ones(network.size, np.bool_)
    start[select(network, failed)] = False
    script = _script(network, events)
    scripted = np.zeros(network.size, np.bool_)
    scripted[script["member"][~script["up"]]] = True

    cohorts = tuple(_cohorts(network, components, start, scripted))
    ageing = ageing_of(cohorts)
    member = np.full(network.size, -1)
    member[ageing.part] = np.arange(len(ageing.part))
    script["member"] = member[script["member"]]
    return Faults(start, cohorts, ageing, script[script["member"] >= 0])


def select(network: Network, names: Sequence[str]) -> Ints:
    chosen = np.zeros(network.size, np.bool_)
    for name in names:
        chosen[network.select(name)] = True
    return np.flatnonzero(chosen)


def owners(network: Network, components: Mapping[str, Component]) -> dict[str, Ints]:
    """For each field and part, the number of the entry that decides it, or -1. A later entry overrides."""
    owner = {field: np.full(network.size, -1) for field in Component.model_fields}
    for number, (key, component) in enumerate(components.items()):
        parts = network.select(key)
        for field in component.model_fields_set:
            owner[field][parts] = number
    return owner


def _cohorts(
    network: Network, components: Mapping[str, Component], start: Flags, scripted: Flags
) -> Iterator[Cohort]:
    entries = [*components.values(), Component()]  # the defaults stand at -1
    lifetimes = [entry.lifetime.law() if entry.lifetime else ENDLESS for entry in entries]
    repairs = [entry.repair.law() if entry.repair else ENDLESS for entry in entries]
    owner = owners(network, components)
    ages = np.array([law != ENDLESS for law in lifetimes])[owner["lifetime"]]
    can_change = start & (ages | scripted)

    alike: dict[tuple[Any, ...], list[Ints]] = defaultdict(list)
    for first, bank in zip(network.starts, network.banks, strict=True):
        parts = first + np.flatnonzero(can_change[first : first + bank.count])
        deciders = [owner[field][parts] for field in ("lifetime", "per_gate", "repair", "coverage")]
        # Neighbours mostly share their entries, so take them run by run.
        ends = np.flatnonzero(np.any([np.diff(column) for column in deciders], axis=0)) + 1
        for run in np.split(np.arange(len(parts)), ends) if len(parts) else ():
            lifetime, per_gate, repair, coverage = (column[run[0]] for column in deciders)
            gates = (bank.gates or 0) if entries[per_gate].per_gate else 1
            members = parts[run] if gates else parts[run][scripted[parts[run]]]
            life = (lifetimes[lifetime], gates) if gates else (ENDLESS, 1)
            if len(members):
                alike[bank.kind, *life, repairs[repair], entries[coverage].coverage].append(members)

    for (_, *fields), runs in alike.items():
        yield Cohort(network.name(runs[0][0]), np.concatenate(runs), *fields)


def _script(network: Network, events: Sequence[Event]) -> Records:
    """The events part by part, with part numbers for members."""
    pieces = [np.zeros(0, SCRIPT)]
    for number, event in enumerate(events):
        for up, names in ((False, event.fail), (True, event.repair)):
            parts = select(network, names)
            piece = np.zeros(len(parts), SCRIPT)
            piece["time"], piece["member"], piece["event"], piece["up"] = event.time, parts, number, up
            pieces.append(piece)
    script = np.concatenate(pieces, dtype=SCRIPT)
    script = script[np.lexsort((script["time"], script["member"]))]
    script["held"][:-1] = (np.diff(script["member"]) == 0) & ~script["up"][:-1] & script["up"][1:]
    return script[np.argsort(script["time"], kind="stable")]
