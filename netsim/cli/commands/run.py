"""This module carries out `netsim run`."""

from contextlib import nullcontext
from pathlib import Path

from netsim.cli.commands.outputs import draw_report, files_in, output_folder, write_outputs
from netsim.cli.commands.signals import handling_signals
from netsim.core.atomic_files import check_outputs, locked
from netsim.core.errors import Origin, refusal
from netsim.core.terminal import progress_bar, tell
from netsim.report.folder import ResultsFolder
from netsim.report.trace import tracing
from netsim.report.writers import PARTIAL, WHOLE
from netsim.scenario.case import ValidScenario
from netsim.study.engines import Engine
from netsim.study.execution.checkpoint import CHECKPOINT, Checkpoint
from netsim.study.execution.workers import cores
from netsim.study.simulate import Interrupted, run


def run_scenario(
    file: Path,
    scenario: ValidScenario,
    engine: str,
    workers: int | None,
    trace: Path | None,
    output_format: str,
    out: Path | None,
    resume: bool,
    scheduler: str | None,
    figures: str | None,
) -> None:
    """Simulate a scenario, and write its results and report. If a signal ends the run, write the partial results."""
    folder = output_folder(file, output_format, out, figures)
    for is_wrong, option, cause in (
        (trace and engine == "compiled", "--trace", "needs the SimPy engine; leave out --engine compiled"),
        (
            trace and (resume or scheduler),
            "--trace",
            "needs a whole run on this machine, with no --resume or --scheduler",
        ),
        (workers and scheduler, "--workers", "is for this machine; with --scheduler, the cluster decides"),
        (resume and not folder, "--resume", f"needs --out with --format {output_format}, to find the checkpoint"),
    ):
        if is_wrong:
            raise refusal(Origin(option), cause)
    written = [*files_in(folder, WHOLE), *files_in(folder, PARTIAL), *([folder / CHECKPOINT] if folder else [])]
    check_outputs(scenario.input_files, [*written, *([trace] if trace else [])])

    with handling_signals() as signals, locked(folder) if folder else nullcontext():
        files = ResultsFolder(folder, tell) if folder else None
        checkpoint = Checkpoint(files.path, scenario, resume, tell, files.keep_checkpoint) if files else None
        try:
            with tracing(trace, scenario.cases) if trace else nullcontext() as observers, progress_bar() as progress:
                chosen: Engine = "simpy" if trace or engine == "simpy" else "compiled"
                results = run(scenario, chosen, workers or cores(), tell, progress, observers, checkpoint, scheduler)
        except Interrupted as interrupt:
            if interrupt.results.rows:
                write_outputs(interrupt.results, output_format, files, PARTIAL)
                tell(f"These results are partial{'; --resume goes on from here' * bool(folder)}.")
                draw_report(interrupt.results, folder, PARTIAL, None)
            raise
        with signals.deferred():
            write_outputs(results, output_format, files, WHOLE)
            for path in files_in(folder, PARTIAL):
                path.unlink(missing_ok=True)
        draw_report(results, folder, WHOLE, figures)
    if results.problems:
        raise results.error
