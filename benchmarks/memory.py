"""This benchmark measures the peak memory of `netsim run` as replications grow.

It exits with 1 if the memory grows by more than a tenth.
"""

import sys
from pathlib import Path

from cost import measure

# One measure for each kind of summary
MEASURES = "[mttf, reliability, acceptance, accumulated_work, {mission_time: 0.9}, {work_exceeds: 5000}]"


def peak_memory(replications: int) -> int:
    """Return the peak memory in bytes of a run with so many replications."""
    settings = f"--set=measures={MEASURES}", "--set=times=[1000, 2000]", f"--replications={replications}"
    return measure(Path(__file__).with_name("crossbar_mttf.yaml"), *settings).memory


def main() -> int:
    """Print the peak memory of runs of three lengths, and return the exit status."""
    peak_memory(100)  # compiling takes memory of its own
    peaks = {replications: peak_memory(replications) for replications in (300_000, 3_000_000, 30_000_000)}
    first = next(iter(peaks.values()))
    for replications, peak in peaks.items():
        print(f"{replications:12,} replications {peak / 1e6:8.0f} MB {peak / first:8.2f}x")
    return int(max(peaks.values()) > 1.1 * first)


if __name__ == "__main__":
    sys.exit(main())
