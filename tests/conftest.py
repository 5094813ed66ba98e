import gc
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, Phase, settings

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
pytest.register_assert_rewrite("support")


@pytest.fixture(params=["simpy", "compiled"])
def engine(request):
    return request.param


@pytest.fixture
def netsim(tmp_path, monkeypatch):
    """Runs the command in an empty folder, which is also the test's working folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, status=0, **options):
        done = subprocess.run(
            [sys.executable, "-m", "netsim", *map(str, arguments)], capture_output=True, encoding="utf-8", **options
        )
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return command


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Starts Python in the background, in the test's working folder. Nothing that it starts outlives the test."""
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
