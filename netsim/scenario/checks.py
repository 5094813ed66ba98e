"""Errors between sections that are each valid alone.

The parameters of a check name what it needs. It runs when those are valid, whatever else is wrong, so that
a file's errors come out together.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from netsim import limits
from netsim.collectors.measures import MEASURES
from netsim.errors import nearest, quote
from netsim.model.criteria import CRITERIA, Criterion
from netsim.model.faults import Component, Event, Faults, owners, select
from netsim.model.model import Need, method_for
from netsim.model.network import KINDS, Network, SwitchedNetwork
from netsim.model.routes import reach_words
from netsim.model.workload import Workload
from netsim.scenario.nodes import Key
from netsim.scenario.schema import Asked, needs_of

Objection = tuple[Sequence[Key], str]  # the path of a key, and what is wrong with it
Objections = Iterator[Objection]

_FEWEST_CYCLES = 30  # for the scatter of sampled bandwidth to be known


def no_such_part(name: str, network: Network | None) -> str:
    """The cause for a kind, name or pattern that matches nothing."""
    banks = network.banks if network else ()
    kinds = list(dict.fromkeys(bank.kind for bank in banks)) or KINDS
    kind, slash, rest = name.partition("/")
    if kind not in KINDS and (meant := nearest(kind, kinds)):
        return f"{quote(name)} matches no part; did you mean '{meant}{slash}{rest}'?"
    if rows := [f"{bank.name(0)} to {bank.name(bank.count - 1)}" for bank in banks if bank.kind == kind]:
        return f"{quote(name)} matches no part; there are {', '.join(rows)}"
    return f"{quote(name)} matches no part; the kinds of part are {', '.join(kinds)}"


def criterion_fits(network: Network, criterion: Criterion | None) -> Objections:
    for key, cause in criterion.objections(network) if criterion else ():
        yield ("criterion", key), cause


def failed_parts_exist(network: Network, failed: list[str]) -> Objections:
    for place, name in enumerate(failed):
        if not len(network.select(name)):
            yield ("failed", place), no_such_part(name, network)


def scripted_parts_exist(network: Network, events: list[Event]) -> Objections:
    changes = 0
    for number, event in enumerate(events):
        for key, names in ("fail", event.fail), ("repair", event.repair):
            for place, name in enumerate(names):
                count = len(network.select(name))
                if not count:
                    yield ("events", number, key, place), no_such_part(name, network)
                if (changes := changes + count) > limits.CHANGES:
                    yield ("events",), f"pass the limit of {limits.CHANGES:,} failures and repairs"
                    return


def script_is_consistent(
    network: Network, failed: list[str], events: list[Event], faults: Faults
) -> Objections:
    for number, event in enumerate(events if failed else ()):
        parts = select(network, event.fail + event.repair)
        for part in parts[~faults.start[parts]][:1]:
            cause = (
                f"{network.name(part)} is in `failed`, so it is down for good; fail it by an event at time 0"
            )
            yield ("events", number), cause
    script = faults.script[np.lexsort((faults.script["time"], faults.script["member"]))]
    clash = (np.diff(script["member"]) == 0) & (np.diff(script["time"]) == 0) & np.diff(script["up"])
    for number, member in dict(script[1:][clash][["event", "member"]].tolist()).items():
        yield (
            ("events", number),
            f"{network.name(faults.ageing.part[member])} fails and is repaired at one time",
        )


def gates_exist(network: Network, components: dict[str, Component]) -> Objections:
    if not any(entry.per_gate for entry in components.values()):
        return
    keys, owner = list(components), owners(network, components)["per_gate"]
    for first, bank in zip(network.starts, network.banks, strict=True):
        for number in np.unique(owner[first : first + bank.count]) if bank.gates is None else ():
            if number >= 0 and components[keys[number]].per_gate:
                cause = f"a {bank.kind} has no gates; only switches, multiplexers and demultiplexers do"
                yield ("components", keys[number], "per_gate"), cause


def measures_have_criterion(measures: tuple[Asked, ...], criterion: Criterion | None) -> Objections:
    for name, _, place in measures:
        if Need.CRITERION in MEASURES[name].needs and not criterion:
            cause = (
                f"{name} needs a `criterion` for when the system is up; the choices are {', '.join(CRITERIA)}"
            )
            yield ("measures", place), cause


def measures_fit_network(measures: tuple[Asked, ...], network: Network) -> Objections:
    switched = isinstance(network, SwitchedNetwork)
    for name, _, place in measures:
        if MEASURES[name].needs & Need.TRAFFIC and not switched:
            yield (
                ("measures", place),
                f"{name} needs request cycles, which run in a crossbar or omega network",
            )
        if Need.REACH in MEASURES[name].needs and switched:
            yield ("measures", place), f"{name} needs a network of nodes with a root, such as a star"


def measures_have_cycle_time(measures: tuple[Asked, ...], workload: Workload) -> Objections:
    for name, _, place in measures:
        if name == "requests_served" and not workload.cycle_time:
            yield ("measures", place), f"{name} needs workload.cycle_time, the length of a request cycle"


def measures_have_times(
    measures: tuple[Asked, ...], times: Sequence[float] | None, faults: Faults
) -> Objections:
    for name, _, place in measures:
        if MEASURES[name].accumulates and not times and not faults.changes:
            yield (
                ("measures", place),
                f"{name} needs `times`: nothing fails here, so there is no life to show",
            )


def workload_fits(
    measures: tuple[Asked, ...], workload: Workload, network: Network, faults: Faults
) -> Objections:
    method = method_for(network, faults, workload, needs_of(measures))
    if not method or not isinstance(network, SwitchedNetwork):
        return
    for key, cause in workload.objections(network, faults.worst):
        yield ("workload", key), cause
    if method in ("sampled", "every_cycle") and workload.targets == "live":
        reach_words(network)
    for name, _, _ in measures:
        if MEASURES[name].level == "work" and method == "sampled" and workload.cycles < _FEWEST_CYCLES:
            yield ("workload", "cycles"), f"{name} needs at least {_FEWEST_CYCLES}, to tell noise from work"


def system_can_fail(
    measures: tuple[Asked, ...], criterion: Criterion | None, network: Network, faults: Faults
) -> Objections:
    if not criterion or any(criterion.objections(network)):
        return
    survives = criterion.rule(network, faults.worst, faults.worst).holds()
    risky = [cohort for cohort in faults.cohorts if cohort.coverage < 1]
    # An uncovered failure is certain if a part's failures never end, or are never covered.
    doomed = any(cohort.coverage == 0 or (cohort.is_repaired and cohort.ages) for cohort in risky)
    for name, _, place in measures if survives else ():
        if Need.FAILURE in MEASURES[name].needs and not risky:
            why = "the criterion holds with every part down that can fail"
            why = why if faults.changes else "nothing can fail; give a part a `lifetime` under `components`"
            yield ("measures", place), f"{name} is infinite, as {why}"
        elif Need.FINITE_LIFE in MEASURES[name].needs and not doomed:
            chance = math.prod(cohort.coverage ** len(cohort.parts) for cohort in risky)
            why = f"with a chance of {chance:.2g} every failure is covered and the system never fails"
            yield ("measures", place), f"{name} is infinite, as {why}; ask for reliability"


CHECKS = (
    criterion_fits,
    failed_parts_exist,
    script_is_consistent,
    measures_have_criterion,
    measures_fit_network,
    measures_have_cycle_time,
    measures_have_times,
    workload_fits,
    system_can_fail,
)
