"""What the commands do. `netsim.cli` imports this late, so that help does not wait for Numba."""

import shutil
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from netsim.errors import Origin, refusal
from netsim.report.description import describe
from netsim.report.files import check_outputs, write_together
from netsim.report.results import Results, as_csv, as_json
from netsim.report.table import as_table
from netsim.report.terminal import printable, progress_bar, tell
from netsim.report.trace import tracing
from netsim.scenario.load import load
from netsim.scenario.schema import Scenario
from netsim.scenario.variations import Setting, settings_of
from netsim.study.run import run
from netsim.study.workers import cores

_WRITERS = {"json": as_json, "csv": as_csv}


def read_scenario(file: Path, assignments: Sequence[str], **run_options: int | None) -> Scenario:
    settings = settings_of(assignments)
    settings += [
        Setting(f"--{key}", f"run.{key}", str(value)) for key, value in run_options.items() if value is not None
    ]
    scenario = load(file, settings)
    _warn(scenario.warnings)
    return scenario


def check_scenario(scenario: Scenario) -> None:
    for line in describe(scenario):
        print(printable(line))


def run_scenario(
    file: Path, scenario: Scenario, engine: str, workers: int | None, trace: Path | None, form: str, out: Path | None
) -> None:
    if trace and engine == "compiled":
        raise refusal(Origin("--trace"), "needs the SimPy engine; leave out --engine compiled")
    folder = out or (Path("reports", file.stem) if form == "table" else None)
    outputs = {folder / f"results.{suffix}": write for suffix, write in _WRITERS.items()} if folder else {}
    check_outputs(scenario.sources, [*outputs, *([trace] if trace else [])])

    with tracing(trace, scenario.cases) if trace else nullcontext() as observers, progress_bar() as progress:
        needs_simpy = trace or engine == "simpy"
        results = run(scenario, "simpy" if needs_simpy else "compiled", workers or cores(), tell, progress, observers)
    _warn(results.caveats)
    try:
        write_together({path: write(results) for path, write in outputs.items()})
    finally:  # a full disk must not cost the answer too
        _show(results, form)
    if folder:
        tell(f"Wrote results.json and results.csv to {folder}")


def _show(results: Results, form: str) -> None:
    if form == "table":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        sys.stdout.write(as_table(results, width, "±" if "±".encode(sys.stdout.encoding, "ignore") else "+/-"))
    else:  # data is UTF-8, whatever the console
        sys.stdout.buffer.write(_WRITERS[form](results).encode())
    sys.stdout.flush()


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        tell(f"warning: {warning}")
