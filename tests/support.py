"""Running scenarios in the tests' own process, and judging estimates by their standard errors."""

import json
import os
import tempfile
import textwrap
import time
from pathlib import Path

import pytest

from netsim.core.errors import InternalError, Refusal
from netsim.scenario.load import load
from netsim.scenario.sweep import parse_settings
from netsim.study.simulate import run
from netsim.study.solve import Options, solve

ROOT = Path(__file__).parent.parent


def strength(quick, full):
    """The size of a statistical test: `make test-long` takes the second."""
    return full if os.environ.get("FULL_STRENGTH") else quick


def without_crashes(task):
    """An internal error is a `Refusal`, so it would pass any test that expects or skips one."""
    try:
        results = task()
        if isinstance(results.error, InternalError):
            raise results.error
    except InternalError as error:
        raise AssertionError(error) from error
    return results


def read(scenario, *assignments):
    """From a dict, YAML text or the bytes of a file."""
    if not isinstance(scenario, bytes):
        scenario = (json.dumps(scenario) if isinstance(scenario, dict) else textwrap.dedent(scenario)).encode()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_bytes(scenario)
        return load(path, parse_settings(assignments))


def simulate(scenario, engine="compiled", replications=None, *assignments, workers=1):
    replications = replications or {"simpy": 1_000, "compiled": 60_000}[engine]
    valid = read(scenario, f"run.replications={replications}", *assignments)
    return without_crashes(lambda: run(valid, engine, workers))


def solved(scenario, *assignments, **options):
    return without_crashes(lambda: solve(read(scenario, *assignments), Options(**options)))


def build(topology):
    return read({"topology": topology, "measures": "nodes"}).cases[0].topology.build()


def errors(scenario, *assignments):
    with pytest.raises(Refusal) as refusal:
        read(scenario, *assignments)
    return list(refusal.value.args)


def row(results, measure, **fields):
    (found,) = (
        each
        for each in results.rows
        if each.measure == measure and all(getattr(each, key) == value for key, value in fields.items())
    )
    return found


def numbers(results):
    found = (number for each in results.rows for number in (each.value, each.stderr, each.low, each.high))
    return [-1 if number is None else number for number in found]


def assert_near(estimate, truth):
    """Within 4.5 standard errors, which must themselves be small enough for that to mean something."""
    assert abs(estimate.value - truth) <= 4.5 * estimate.stderr + 1e-9 * abs(truth), (estimate, truth)
    assert estimate.stderr <= 0.12 * abs(truth), (estimate, truth)
    assert estimate.low <= estimate.value <= estimate.high


def exponential(rate):
    return {"type": "exponential", "rate": rate}


def fixed(value):
    return {"type": "fixed", "value": value}


def memories(count, needed, lifetime, repair=None, **more):
    """A system that is up while so many of its like parts are."""
    return {
        "topology": {"type": "crossbar", "processors": 1, "memories": count},
        "components": {"memory": {"lifetime": lifetime, "repair": repair}},
        "criterion": {"type": "at_least", "processors": 1, "memories": needed},
    } | more


# The command, with a checkpoint after every batch so that tests need not wait for one.
EAGER = "-c", "from netsim import cli; import netsim.study.execution.checkpoint as c; c._INTERVAL = 0; cli.main()"


def wait_for(condition, *processes):
    while not (found := condition()):
        assert all(process.poll() is None for process in processes), [each.stderr.read() for each in processes]
        time.sleep(0.02)
    return found


def checkpointed():
    """The replications of the first case."""
    path = Path("out/checkpoint.json")
    return json.loads(path.read_text())["cases"][0]["whole"]["replications"] if path.exists() else 0


def stored(name="results"):
    return json.loads(Path(f"out/{name}.json").read_text())


def as_stored(results):
    return [each._asdict() for each in results.rows]
