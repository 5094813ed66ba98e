"""Peak memory of `netsim run` as replications grow. Exits 1 if it grows by more than a tenth."""

import os
import subprocess
import sys
from pathlib import Path

# One measure for each kind of summary
MEASURES = "[mttf, reliability, acceptance, accumulated_work, {mission_time: 0.9}, {work_exceeds: 5000}]"


def peak_memory(replications: int) -> int:
    scenario = Path(__file__).with_name("crossbar_mttf.yaml")
    options = [f"--replications={replications}", "--workers=1", "--format=json"]
    settings = [f"--set=measures={MEASURES}", "--set=times=[1000, 2000]"]
    command = [sys.executable, "-m", "netsim", "run", scenario, *options, *settings]
    _, status, usage = os.wait4((process := subprocess.Popen(command, stdout=subprocess.DEVNULL)).pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit("the run failed")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main() -> int:
    peak_memory(100)  # compiling takes memory of its own
    peaks = {replications: peak_memory(replications) for replications in (300_000, 3_000_000, 30_000_000)}
    first = next(iter(peaks.values()))
    for replications, peak in peaks.items():
        print(f"{replications:12,} replications {peak / 1e6:8.0f} MB {peak / first:8.2f}x")
    return int(max(peaks.values()) > 1.1 * first)


if __name__ == "__main__":
    sys.exit(main())
