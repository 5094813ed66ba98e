"""This module measures the time and the memory of a whole `netsim run`."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple


class Cost(NamedTuple):
    """A cost holds the wall time and the peak memory of a run, and the rows that it gave."""

    seconds: float
    memory: int  # bytes at the peak
    rows: list[dict[str, Any]]


def measure(scenario: Path, *options: str) -> Cost:
    """Run a scenario in a new process and return its cost. It has one core unless an option says otherwise."""
    command = [sys.executable, "-m", "netsim", "run", scenario, "--workers=1", "--format=json", *options]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the run failed")
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - start, memory, json.loads(printed)["results"])
