import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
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
