"""Warnings about a valid case."""

from collections.abc import Iterator

import numpy as np

from netsim.errors import Problem
from netsim.model.faults import Faults, owners
from netsim.model.model import Need, method_for
from netsim.model.network import Network
from netsim.scenario.nodes import Key
from netsim.scenario.schema import Case


def down_from_start(case: Case, network: Network, faults: Faults) -> Iterator[Problem]:
    up = faults.start.copy()
    cues = faults.script[(faults.script["time"] == 0) & ~faults.script["up"]]
    up[faults.ageing.part[cues["member"]]] = False
    if not case.criterion or up.all() or case.criterion.rule(network, up, up).holds():
        return
    down = np.flatnonzero(~up)
    names = ", ".join(map(network.name, down[:5].tolist())) + (
        f" and {len(down) - 5:,} more" * (len(down) > 5)
    )
    yield Problem(
        case.origin("failed" if case.failed else "events"),
        f"the system is down from the start, so its reliability is 0: it is up while "
        f"{case.criterion.describe(network)}, which is not so without {names}",
    )


def effects(case: Case, network: Network, faults: Faults) -> Iterator[tuple[tuple[Key, ...], str]]:
    """The path of each key that can be idle, and why it is in this case. The reason is empty if it acts."""
    yield from _component_effects(case, network, faults)
    yield from _workload_effects(case, network, faults)
    if case.times:
        yield ("times",), "" if Need.TIMES in case.needs else "no measure depends on time"
    if case.criterion:
        yield (
            ("criterion",),
            "" if case.needs & (Need.CRITERION | Need.TRAFFIC) else "no measure depends on it",
        )
    acting = set(faults.script["event"].tolist())
    for number in range(len(case.events)):
        yield ("events", number), "" if number in acting else "the parts that it repairs never fail"


def _component_effects(case: Case, network: Network, faults: Faults) -> Iterator[tuple[tuple[Key, ...], str]]:
    keys = list(case.components)
    for field, owner in owners(network, case.components).items():
        deciding, on_mortal_parts = (
            set(np.unique(owner).tolist()),
            set(np.unique(owner[faults.ageing.part]).tolist()),
        )
        for number, key in enumerate(keys):
            if (
                field not in case.components[key].model_fields_set
                or getattr(case.components[key], field) is None
            ):
                continue
            reason = ""
            if number not in deciding:
                if not len(network.select(key)):
                    continue
                reason = "a later entry overrides it for every part"
            elif field != "lifetime" and number not in on_mortal_parts:
                reason = "these parts never fail"
            elif field == "coverage" and not case.criterion:
                reason = "with no `criterion` the system is never down"
            yield ("components", key, field), reason


def _workload_effects(case: Case, network: Network, faults: Faults) -> Iterator[tuple[tuple[Key, ...], str]]:
    method = method_for(network, faults, case.workload, case.needs)
    counts_requests = any(asked.name == "requests_served" for asked in case.measures)
    for key in sorted(case.workload.model_fields_set):
        reason = ""
        if not method:
            reason = "no measure needs bandwidth"
        elif key in ("cycles", "warmup") and method != "sampled":
            reason = f"bandwidth is found by `{method}`; set `bandwidth: sampled` to run these cycles"
        elif key == "cycle_time" and method != "every_cycle" and not counts_requests:
            reason = "only requests_served, and every_cycle in a network that changes, use it"
        elif key == "targets" and method == "bhandarkar" and case.workload.targets == "all":
            reason = "Bhandarkar's formula counts only the usable memories"
        yield ("workload", key), reason
