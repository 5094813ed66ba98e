"""This benchmark finds the MTTF to ±1% for the largest networks of the papers, and its cost as they grow.

It exits with 1 if a target is missed.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from cost import Cost, measure

GATES = {"lifetime": {"type": "exponential", "rate": 0.125}, "per_gate": True}
NODES = {"node": {"lifetime": {"type": "exponential", "rate": 1e-5}}}

# The scenario, the key that sets its size, two sizes about ten times apart, the one with a target, and replications
STUDIES = {
    "SEN+": (
        {"topology": "sen+", "components": {"switch": GATES}, "criterion": "full_access"},
        "size",
        (1024, 8192),
        1024,
        30_000,
    ),
    "ASEN": (
        {"topology": "asen", "components": {"switch": GATES, "multiplexer": GATES}, "criterion": "full_access"},
        "size",
        (1024, 8192),
        1024,
        12_000,
    ),
    "substars": ({"topology": "star_graph", "components": NODES, "criterion": "subnetwork"}, "n", (9, 10), 10, 5_000),
}


def cost(scenario: dict[str, Any], size: str, replications: int) -> Cost:
    """Return the cost of a scenario's MTTF at one size, which is given as in "size=1024"."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.json")
        path.write_text(json.dumps(scenario | {"measures": ["mttf", "nodes", "links"]}))
        return measure(path, f"--set=topology.{size}", f"--replications={replications}")


def main() -> int:
    """Print the cost of each study at both sizes, and return the exit status."""
    missed = False
    print(f"{'':20}{'parts':>12}{'MTTF':>12}{'':9}{'seconds':>8}{'MB':>7}")
    for name, (scenario, key, sizes, target, replications) in STUDIES.items():
        cost(scenario, f"{key}=8", 1_000)  # this compiles
        figures = []
        for size in sizes:
            seconds, memory, (mttf, nodes, links) = cost(scenario, f"{key}={size}", replications)
            parts, width = nodes["value"] + links["value"], (mttf["high"] - mttf["low"]) / 2 / mttf["value"]
            label = f"{name}, {key} {size}"
            print(f"{label:20}{parts:12,}{mttf['value']:12.4g} ± {width:6.2%}{seconds:8.1f}{memory / 1e6:7.0f}")
            missed |= size == target and (width > 0.01 or seconds > 10 or memory > 500e6)
            figures.append((parts, seconds, memory))
        parts, seconds, memory = (large / small for small, large in zip(*figures, strict=True))
        print(f"{'  larger over smaller':20}{parts:10.1f}x{seconds:28.1f}x{memory:6.1f}x")
        missed |= max(seconds, memory) > parts
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
