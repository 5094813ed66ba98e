"""This benchmark times the exact answers to workloads D and E beside Storm and Graphillion.

It exits with 1 if a target is missed.
"""

import math
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import stormpy
from graphillion import GraphSet
from timing import keep_to_one_core, medians, reaches

from netsim.exact.combinatorial import frontier
from netsim.exact.ctmc.solver import CtmcSolver
from netsim.exact.instance import ProblemInstance
from netsim.scenario.case import case_model
from netsim.scenario.load import load
from netsim.study.solve import Options, solve

HERE = Path(__file__).parent


def netsim(file: str) -> float:
    """Solve a scenario and return its first value. This includes reading it and making the rows."""
    frontier._steps.cache_clear()
    return solve(load(HERE / file), Options()).rows[0].value or math.nan


def storm() -> float:
    """Return the MTTF of workload D by Storm. The state is each switch's count of usable processors or memories."""
    sides = {"p": 6.89e-5, "m": 2.241e-4}
    lines = ["ctmc", "formula up = p0+p1+p2+p3 >= 4 & m0+m1+m2+m3 >= 4;", "module omega"]
    lines += [f"{side}{n} : [0..4] init 4;" for side in sides for n in range(4)]
    for side, rate in sides.items():
        for count in (f"{side}{n}" for n in range(4)):
            lines.append(f"<> up & {count} > 0 -> {count}*{rate} : ({count}'={count}-1) + 1.012e-5 : ({count}'=0);")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "omega.sm")
        path.write_text("\n".join([*lines, "endmodule", 'label "down" = !up;']))
        program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties('T=? [F "down"]', program)
    model = stormpy.build_model(program, properties)
    return float(stormpy.model_checking(model, properties[0])[model.initial_states[0]])


def graphillion() -> float:
    """Return the two-terminal reliability of workload E by Graphillion."""
    cube = nx.convert_node_labels_to_integers(nx.hypercube_graph(4))
    GraphSet.set_universe(list(cube.edges))
    return float(GraphSet.reliability(dict.fromkeys(cube.edges, 0.9), [0, 15]))


def compare(file: str, peer: Callable[[], float], rounds: int, target: float) -> bool:
    """Check that netsim and a peer agree, time both, and return whether the speed-up reaches the target."""
    if not math.isclose(ours := netsim(file), theirs := peer(), rel_tol=1e-5):
        sys.exit(f"{file}: the answers differ: {ours} and {theirs}")
    our_seconds, peer_seconds = medians({"netsim": lambda: netsim(file), "peer": peer}, rounds).values()
    print(f"{file}: {ours:.11g} in {1e3 * our_seconds:.1f} ms, and in {1e3 * peer_seconds:,.1f} ms by {peer.__name__}")
    return reaches(f"netsim over {peer.__name__}", peer_seconds / our_seconds, target)


def lumped_states() -> int:
    """Print and return the number of states in the lumped CTMC of workload D."""
    (case,) = load(HERE / "omega_mttf.yaml").cases
    states = len(CtmcSolver(ProblemInstance(case_model(case), case.criterion, 1)).ctmc(True).exits)
    print(f"omega_mttf.yaml: its lumped chain has {states:,} states")
    return states


if __name__ == "__main__":
    keep_to_one_core()
    met = (
        compare("omega_mttf.yaml", storm, 3, 10),
        lumped_states() <= 4_000,
        compare("cube.yaml", graphillion, 21, 0.5),
    )
    sys.exit(not all(met))
