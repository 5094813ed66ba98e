"""This module holds small networks whose bandwidth Patel's recurrence gives, for the tests of what faults cost."""

from support import solved

OMEGA = {
    "topology": {"type": "omega", "size": 8},
    "components": {"switch": {"mttf": 1000, "mttr": 40}, "memory": {"mttf": 500, "mttr": 10}},
    "workload": {"request_rate": 0.7},
    "measures": ["work_loss"],
    "times": [400],
}

# A detour doubles a switch's load, and the congestion takes some tens of cycles to spread.
BUFFERED = {
    "topology": {"type": "sen+", "size": 16},
    "components": {"switch": {"mttf": 1000, "mttr": 20}},
    "workload": {"request_rate": 0.5, "buffers": 4},
    "measures": ["work_loss"],
    "times": [400],
}


def by_cycles(scenario, **run):
    """Return the scenario with request cycles in place of the formula."""
    workload = scenario["workload"] | {"bandwidth": "sampled"}
    return scenario | {"workload": workload, "run": scenario.get("run", {}) | run}


def exact_values(scenario):
    return {(each.measure, each.time, each.detail): each.value for each in solved(scenario).rows}
