"""This benchmark times whole commands, as a user waits for them. It exits with 1 if a target is missed."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import medians

HERE = Path(__file__).parent
README_RUN = "run", HERE.parent / "scenarios/cmmp.yaml"


def netsim(*arguments: object, is_first: bool = False) -> None:
    """Run a command in a temporary folder. With `is_first`, the caches of Numba and Matplotlib start empty."""
    with tempfile.TemporaryDirectory() as folder:
        caches = dict.fromkeys(["NUMBA_CACHE_DIR", "MPLCONFIGDIR"], folder) if is_first else {}
        command = [sys.executable, "-m", "netsim", *map(str, arguments)]
        subprocess.run(command, cwd=folder, env=os.environ | caches, check=True, capture_output=True)


TARGETS = {  # seconds
    "netsim --help": (partial(netsim, "--help"), 0.5),
    "netsim check": (partial(netsim, "check", README_RUN[1]), 1),
    "the README's run": (partial(netsim, *README_RUN), 5),
    "the same, with compiling": (partial(netsim, *README_RUN, is_first=True), 30),
    "omega_work.yaml, on one core": (partial(netsim, "run", HERE / "omega_work.yaml", "--workers=1"), 10),
}

if __name__ == "__main__":
    seconds = medians({name: job for name, (job, _) in TARGETS.items()}, 3)
    for name, (_, target) in TARGETS.items():
        print(
            f"{name:30}{seconds[name]:6.2f} s; the target is {target} s{', which is MISSED' * (seconds[name] > target)}"
        )
    sys.exit(any(seconds[name] > target for name, (_, target) in TARGETS.items()))
