"""This module runs scenarios in the tests' own process, and checks estimates against their standard errors."""

import json
import math
import os
import tempfile
import textwrap
import time
from pathlib import Path

import pytest

from netsim.core.errors import InternalError, Refusal
from netsim.scenario.case import case_model
from netsim.scenario.load import load
from netsim.scenario.sweep import parse_settings
from netsim.study.simulate import run
from netsim.study.solve import Options, solve

ROOT = Path(__file__).parent.parent


def strength(quick, full):
    """Return the size of a statistical test: `make test-long` takes the second."""
    return full if os.environ.get("FULL_STRENGTH") else quick


def without_crashes(task):
    """Run a task and fail on an internal error, which as a `Refusal` would pass any test that expects or skips one."""
    try:
        results = task()
        if isinstance(results.error, InternalError):
            raise results.error
    except InternalError as error:
        raise AssertionError(error) from error
    return results


def read(scenario, *assignments):
    """Load a scenario from a dict, YAML text or the bytes of a file."""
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
    """Check an estimate to 4.5 standard errors, which must themselves be small enough for that to mean something."""
    assert abs(estimate.value - truth) <= 4.5 * estimate.stderr + 1e-9 * abs(truth), (estimate, truth)
    assert estimate.stderr <= 0.12 * abs(truth), (estimate, truth)
    assert estimate.low <= estimate.value <= estimate.high


def exponential(rate):
    return {"type": "exponential", "rate": rate}


def fixed(value):
    return {"type": "fixed", "value": value}


def memories(count, needed, lifetime, repair=None, **more):
    """Return a k-out-of-n system of identical memories."""
    return {
        "topology": {"type": "crossbar", "processors": 1, "memories": count},
        "components": {"memory": {"lifetime": lifetime, "repair": repair}},
        "criterion": {"type": "at_least", "processors": 1, "memories": needed},
    } | more


# The command, with a checkpoint after every batch so that tests need not wait for one.
EAGER = "-c", "from netsim import cli; import netsim.study.execution.checkpoint as c; c._INTERVAL = 0; cli.main()"
RUN = "run", "study.yaml", "--out=out"
ENDLESS = "--replications=10000000000"


def study_fixture(scenario):
    """Return a fixture that starts each test of a module in a new folder, where `study.yaml` holds this scenario."""

    @pytest.fixture(autouse=True)
    def study(tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        Path("study.yaml").write_text(json.dumps(scenario))

    return study


def wait_for(condition, *processes):
    while not (found := condition()):
        assert all(process.poll() is None for process in processes), [each.stderr.read() for each in processes]
        time.sleep(0.02)
    return found


def checkpointed():
    """Return the number of replications of the first case in the checkpoint."""
    path = Path("out/checkpoint.json")
    return json.loads(path.read_text())["cases"][0]["whole"]["replications"] if path.exists() else 0


def stored(name="results"):
    return json.loads(Path(f"out/{name}.json").read_text())


def as_stored(results):
    return [each._asdict() for each in results.rows]


def down_times(engine, lifetimes, repair, maintenance, events=(), until=20, **more):
    """Return, for each memory, the whole times at which it is down."""
    count = len(lifetimes)
    scenario = memories(count, 1, None, fixed(repair), maintenance=maintenance, events=list(events), **more)
    scenario["components"] |= {f"memory/{n}": {"lifetime": fixed(life)} for n, life in enumerate(lifetimes) if life}
    cases = {n: {"criterion": {"type": "terminals", "nodes": ["processor/0", f"memory/{n}"]}} for n in range(count)}
    rows = simulate(
        scenario | {"compare": cases, "measures": "availability", "times": list(range(until))}, engine, 2
    ).rows
    return [[each.time for each in rows if each.case == str(n) and each.value == 0] for n in range(count)]


def frame_row(results, measure=None, **fields):
    wanted = fields | ({"measure": measure} if measure else {})
    (found,) = (row for row in results.frame.itertuples() if all(getattr(row, k) == v for k, v in wanted.items()))
    return found


def exactly(truth):
    return pytest.approx(truth, rel=1e-9, abs=0)


def exact_value(scenario, **more):
    (found,) = solved(scenario | more).rows
    assert found.method == "exact"
    return found.value


def mean_lifetimes(scenario, *settings):
    """Return the mean lifetime of the first population, case by case."""
    loaded = read(scenario, *settings)
    found, again = (
        [
            next((population.lifetime.mean for population in case_model(case).faults.populations), math.inf)
            for case in each.cases
        ]
        for each in (loaded, read(loaded.document.plain()))
    )
    assert found == again  # the document that results keep means the same
    return pytest.approx(found)
