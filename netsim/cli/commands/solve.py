"""This module carries out `netsim solve`."""

import shlex
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from netsim.cli.commands.outputs import draw_report, files_in, output_folder, write_outputs
from netsim.core.atomic_files import check_outputs, locked
from netsim.core.terminal import progress_bar, tell
from netsim.report.folder import ResultsFolder
from netsim.report.writers import WHOLE
from netsim.scenario.case import ValidScenario
from netsim.study.solve import Options, solve


def solve_scenario(
    file: Path,
    scenario: ValidScenario,
    assignments: Sequence[str],
    bounds: bool,
    effort: float,
    output_format: str,
    out: Path | None,
    figures: str | None,
) -> None:
    """Solve a scenario and write its results and report, and then raise the problems of anything left unsolved."""
    folder = output_folder(file, output_format, out, figures)
    check_outputs(scenario.input_files, files_in(folder, WHOLE))
    command = shlex.join(["netsim", "run", str(file), *(f"--set={each}" for each in assignments)])
    with locked(folder) if folder else nullcontext():
        with progress_bar() as progress:
            results = solve(scenario, Options(bounds, effort, command), progress)
        write_outputs(results, output_format, ResultsFolder(folder, tell) if folder else None, WHOLE)
        draw_report(results, folder, WHOLE, figures)
    if results.problems:
        raise results.error
