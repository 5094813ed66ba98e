"""This module finds the cases in a checkpoint of release 0.1.0 whose replications a correction has made void.

Adding right replications to wrong ones would give a plausible wrong answer, so such a case starts again.
"""

from collections.abc import Iterator

import numpy as np

from netsim.model.failures.distributions.params import is_discrete
from netsim.model.failures.fault_model import FaultModel
from netsim.network.base import Network
from netsim.network.topologies.base import Topology
from netsim.network.topologies.files import FileTopology
from netsim.scenario.case import case_model
from netsim.study.planning.periods import count_repeats, model_periods
from netsim.study.planning.plan import Plan
from netsim.traffic.patterns import BitPattern, Permutation, Transpose
from netsim.traffic.terminals import numbering


def corrections(plan: Plan) -> Iterator[str]:
    """Yield, in words, each thing that release 0.1.0 may have done otherwise for a case or for its baseline."""
    model = case_model(plan.case)
    if _was_queued_otherwise(model.faults):
        yield "the order of parts that fail at one time"
    if plan.window and count_repeats(model_periods(model.faults)) > 1:
        yield "the phases of the long run"
    for path in sorted(plan.case.input_files):
        if path.suffix.lower() not in (".yaml", ".yml") or _has_ports(plan.case.topology):
            yield f"the reading of files such as {path.name}"
    if isinstance(plan.case.workload.pattern, BitPattern | Transpose | Permutation) and _is_renumbered(model.network):
        yield "the numbering of nodes in a permutation"
    if plan.baseline and plan.ratios:
        yield from corrections(plan.baseline)


def _was_queued_otherwise(faults: FaultModel) -> bool:
    """Return whether it matters that release 0.1.0 queued simultaneous failures by component number."""
    if not faults.maintenance.couples_parts:
        return False
    orders = [faults.maintenance_tables.affected_components(shock) for shock in range(faults.maintenance_tables.shocks)]
    if tied := [
        population.parts for population in faults.populations if population.ages and is_discrete(population.lifetime)
    ]:
        orders.append(np.concatenate(tied))
    return any((np.diff(order) < 0).any() for order in orders)


def _has_ports(topology: Topology) -> bool:
    """Return whether a topology file names ports, as only the matching of cables changed in netsim's own format."""
    return isinstance(topology, FileTopology) and topology.has_ports()


def _is_renumbered(network: Network) -> bool:
    """Return whether it matters that release 0.1.0 numbered the nodes as they first appear in their file."""
    return bool((np.diff(numbering(network)[0]) < 0).any())
