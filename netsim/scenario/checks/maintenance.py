"""This module checks the sections `maintenance`, `shocks` and `processes`."""

from collections.abc import Iterator, Sequence

import numpy as np

from netsim.collectors.measures import MEASURES
from netsim.core.input.document import Key, Violations
from netsim.core.input.user_objects import UserObject
from netsim.model.failures.fault_model import FaultModel
from netsim.model.failures.maintenance import Maintenance, Shock
from netsim.model.failures.user_processes import controlled_parts
from netsim.model.model import Requirement
from netsim.network.base import NO_PARTS, Network
from netsim.network.messages import no_such_part
from netsim.scenario.schema import Measures


def _named_lists(shocks: list[Shock], maintenance: Maintenance) -> Iterator[tuple[tuple[Key, ...], list[str]]]:
    for number, shock in enumerate(shocks):
        yield ("shocks", number, "components"), shock.components
    for key in "spares", "replacements":
        for number, entry in enumerate(getattr(maintenance, key)):
            yield ("maintenance", key, number, "components"), entry.components
    for key in "priority", "groups":
        for number, names in enumerate([] if (lists := getattr(maintenance, key)) == "loops" else lists):
            yield ("maintenance", key, number), names


def maintained_parts_exist(network: Network, shocks: list[Shock], maintenance: Maintenance) -> Violations:
    """Check that shocks and maintenance name parts that exist, and that no part is in two stocks or two groups."""
    for path, names in _named_lists(shocks, maintenance):
        unknown = ((index, name) for index, name in enumerate(names) if not len(network.select(name)))
        yield from (((*path, index), no_such_part(name, network)) for index, name in unknown)
    if maintenance.groups == "loops" and not network.loops:
        yield ("maintenance", "groups"), "only an asen of size 8 or more has loops; list the parts of each group"
    stocked = [network.select(*spares.components) for spares in maintenance.spares]
    for key, lists in ("spares", stocked), ("groups", maintenance.repair_groups(network)):
        parts, counts = np.unique(np.concatenate([NO_PARTS, *lists]), return_counts=True)
        for part in parts[counts > 1][:1]:
            yield ("maintenance", key), f"{network.name(part)} is in more than one entry"


def processes_fit(
    processes: list[UserObject], network: Network, measures: Measures, times: Sequence[float] | None, faults: FaultModel
) -> Violations:
    """Check that a user's processes control parts that exist, and have a clock and any `times` that they need."""
    for number, process in enumerate(processes):
        unknown = (name for name in controlled_parts(process) if not len(network.select(name)))
        yield from ((("processes", number), no_such_part(name, network)) for name in unknown)
    if processes and faults.is_snapshot:
        yield ("processes",), "cannot be used: this is a snapshot, which has no clock"
    elif (
        processes
        and not times
        and any(Requirement.TIMES in MEASURES[requested.name].requirements for requested in measures)
    ):
        yield ("processes",), "need `times`, as netsim cannot tell how long they take to act"


def have_crews(measures: Measures, maintenance: Maintenance) -> Violations:
    """Check that the measures of crews and of waiting have the `maintenance` that they describe."""
    for name, _, index in measures:
        if name in MEASURES and name.endswith("crew_utilisation") and not maintenance.crews:
            yield ("measures", index), f"{name} needs a number of crews, as in `maintenance: {{crews: 2}}`"
        elif Requirement.CREWS in MEASURES[name].requirements and not maintenance.can_wait:
            yield ("measures", index), f"{name} needs `crews`, `delay` or `spares` under `maintenance`"
