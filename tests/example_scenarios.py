"""This module holds the scenarios, and pieces of scenarios, that several test files use."""

from support import ROOT, exponential, memories

GOOD = """\
topology: {type: omega, size: 8}
components:
  memory:
    lifetime: {type: exponential, rate: 0.001}
criterion: {type: at_least, processors: 6}
measures: [mttf, bandwidth]
times: [100]
"""

MTTF_STUDY = memories(3, 2, exponential(0.1), exponential(1), measures="mttf", run={"replications": 100})

SMALL_NETWORKS = [
    {"type": "crossbar", "processors": 2, "memories": 3},
    {"type": "crossbar", "processors": 3, "memories": 1},
    {"type": "crossbar", "processors": 1, "memories": 3, "detail": "multiplexed"},
    {"type": "crossbar", "processors": 3, "memories": 2, "detail": "multiplexed"},
    {"type": "omega", "size": 3, "radix": 3},
    {"type": "omega", "size": 4},
]


def three_of_four(**more):
    return memories(4, 3, exponential(1), measures=["mttf"]) | more


def cube(dimension, **components):
    return {
        "topology": {"type": "hypercube", "dimension": dimension},
        "components": components,
        "criterion": "full_access",
    }


AVAILABILITY_STUDY = memories(
    3, 2, exponential(0.1), exponential(1), measures=["mttf", "interval_availability"], times=[5, 50]
)

CMMP = (ROOT / "scenarios/cmmp.yaml").read_bytes()

LIFETIMES = {
    "wear-out": {"type": "weibull", "shape": 4, "mean": 10},
    "early failures": {"type": "weibull", "shape": 0.6, "mean": 10},
    "long tail": {"type": "lognormal", "mean": 10, "sd": 15},
    "in step": {"type": "uniform", "low": 9, "high": 11},
}
