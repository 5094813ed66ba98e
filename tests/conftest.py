"""This module configures pytest and Hypothesis, and holds the fixtures that several folders use."""

import gc
import importlib
import io
import os
import signal
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress
from functools import partial

import pytest
from hypothesis import HealthCheck, Phase, settings

from netsim import cli

# Shrinking a failure would outlast the time limit, and hide it.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # as the command does; compiling makes many objects
pytest.register_assert_rewrite("interval_coverage", "support", "topology_files", "traffic_scenarios")

# The files that take longest, with those that have the longest single tests first
SLOW_FILES = [
    "test_cluster",
    "test_engine_agreement",
    "test_signals",
    "test_wheel",
    "test_solver_agreement",
    "test_traffic_agreement",
    "test_theory",
    "test_checkpoint",
    "test_traffic_theory",
    "test_max_time",
    "test_papers",
    "test_steady_state",
]


def pytest_collection_modifyitems(config, items):
    """Under pytest-xdist, spread the slow files evenly over the first two thirds of the tests.

    Each worker is given a long stretch of consecutive tests. Slow files would leave one worker with too much if they
    stood together, and would keep it running alone if they came last.
    """
    if not hasattr(config, "workerinput"):
        return
    slow = {name: [item for item in items if item.path.stem == name] for name in SLOW_FILES}
    others = [item for item in items if item.path.stem not in slow]
    for rank, tests in enumerate(slow.values()):
        position = 2 * rank * len(items) // (3 * len(slow))
        others[position:position] = tests
    items[:] = others


@pytest.fixture(params=["simpy", "compiled"])
def engine(request):
    return request.param


def forked(arguments):
    """Run the command as a new process would, but without its seconds of imports."""
    for module in (
        "netsim.cli.commands.run",
        "netsim.cli.commands.solve",
        "netsim.report.html.render",
        "netsim.cli.commands.topology",
    ):
        importlib.import_module(module)
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        if not (child := os.fork()):
            status, sys.argv = 1, ["netsim", *arguments]
            sys.stdout, sys.stderr = (io.TextIOWrapper(each, "utf-8", line_buffering=True) for each in (out, err))
            try:
                cli.main()
            except SystemExit as stop:
                status = stop.code or 0
            except BaseException:
                traceback.print_exc()
            finally:
                sys.stdout.flush()
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        texts = (os.pread(each.fileno(), each.tell(), 0).decode().replace("\r\n", "\n") for each in (out, err))
        return subprocess.CompletedProcess(arguments, status, *texts)


@pytest.fixture
def netsim(tmp_path, monkeypatch):
    """Run the command in an empty folder, which is also the test's working folder. Options get it a new Python."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0, **options):
        arguments = list(map(str, arguments))
        start = partial(subprocess.run, capture_output=True, encoding="utf-8", **options)
        done = start([sys.executable, "-m", "netsim", *arguments]) if options else forked(arguments)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return command


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Start Python in the background, in the test's working folder. Nothing that it starts outlives the test."""
    monkeypatch.chdir(tmp_path)
    started = []

    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job ignores it

    def start(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"} | options
        command = [sys.executable, *map(str, arguments)]
        started.append(subprocess.Popen(command, start_new_session=True, preexec_fn=prepare, **options))
        return started[-1]

    yield start
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@pytest.fixture
def file_scenario(tmp_path):
    """Return a function that saves a topology file under a name that tells nothing, and returns a scenario of it."""

    def save(content, **keys):
        (tmp_path / "net").write_bytes(content if isinstance(content, bytes) else content.encode())
        return {"topology": {"type": "file", "path": str(tmp_path / "net"), **keys}, "measures": "links"}

    return save
