"""What `run` and `solve` do. `netsim.cli` imports this late, so that help does not wait for Numba."""

import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from netsim.errors import Origin, Refusal, refusal
from netsim.exact.solve import Options, solve
from netsim.page.publish import FIGURES, check_figures, page_name, publish
from netsim.report.files import check_outputs, locked, write_together
from netsim.report.results import WRITERS, Results, document_of
from netsim.report.stored import PARTIAL, WHOLE, Stored
from netsim.report.table import as_table
from netsim.report.terminal import progress_bar, tell, warn
from netsim.report.trace import tracing
from netsim.report.wording import some_of
from netsim.scenario.schema import Scenario
from netsim.study.checkpoint import CHECKPOINT, Checkpoint
from netsim.study.effort import Engine
from netsim.study.run import Interrupted, run
from netsim.study.workers import cores


def run_scenario(
    file: Path,
    scenario: Scenario,
    engine: str,
    workers: int | None,
    trace: Path | None,
    form: str,
    out: Path | None,
    resume: bool,
    scheduler: str | None,
    figures: str | None,
) -> None:
    folder = _folder(file, form, out, figures)
    for is_wrong, option, cause in (
        (trace and engine == "compiled", "--trace", "needs the SimPy engine; leave out --engine compiled"),
        (
            trace and (resume or scheduler),
            "--trace",
            "needs a whole run on this machine, with no --resume or --scheduler",
        ),
        (workers and scheduler, "--workers", "is for this machine; with --scheduler, the cluster decides"),
        (resume and not folder, "--resume", f"needs --out with --format {form}, to find the checkpoint"),
    ):
        if is_wrong:
            raise refusal(Origin(option), cause)
    written = [*_files(folder, WHOLE), *_files(folder, PARTIAL), *([folder / CHECKPOINT] if folder else [])]
    check_outputs(scenario.sources, [*written, *([trace] if trace else [])])

    with locked(folder) if folder else nullcontext():
        checkpoint = Checkpoint(folder, scenario, resume, tell) if folder else None
        try:
            with tracing(trace, scenario.cases) if trace else nullcontext() as observers, progress_bar() as progress:
                chosen: Engine = "simpy" if trace or engine == "simpy" else "compiled"
                results = run(scenario, chosen, workers or cores(), tell, progress, observers, checkpoint, scheduler)
        except Interrupted as interrupt:
            if interrupt.results.rows:
                _hand_over(interrupt.results, form, folder, PARTIAL)
                tell(f"These results are partial{'; --resume goes on from here' * bool(folder)}.")
                _report(interrupt.results, folder, PARTIAL, None)
            raise
        _hand_over(results, form, folder, WHOLE)
        for path in _files(folder, PARTIAL):
            path.unlink(missing_ok=True)
        _report(results, folder, WHOLE, figures)
    if results.problems:
        raise Refusal(*results.problems)


def solve_scenario(
    file: Path,
    scenario: Scenario,
    assignments: Sequence[str],
    bounds: bool,
    effort: float,
    form: str,
    out: Path | None,
    figures: str | None,
) -> None:
    folder = _folder(file, form, out, figures)
    check_outputs(scenario.sources, _files(folder, WHOLE))
    command = shlex.join(["netsim", "run", str(file), *(f"--set={each}" for each in assignments)])
    with locked(folder) if folder else nullcontext():
        with progress_bar() as progress:
            results = solve(scenario, Options(bounds, effort, command), progress)
        _hand_over(results, form, folder, WHOLE)
        _report(results, folder, WHOLE, figures)
    if results.problems:
        raise Refusal(*results.problems)


def _folder(file: Path, form: str, out: Path | None, figures: str | None) -> Path | None:
    folder = out or (Path("reports", file.stem) if form == "table" else None)
    if figures:
        if not folder:
            raise refusal(Origin("--figures"), f"needs --out with --format {form}, as no files are written without it")
        check_figures(folder)
    return folder


def _files(folder: Path | None, stem: str) -> list[Path]:
    names = *(f"{stem}.{suffix}" for suffix in WRITERS), page_name(stem)
    return [folder / name for name in names] if folder else []


def _hand_over(results: Results, form: str, folder: Path | None, stem: str) -> None:
    warn(results.caveats)
    try:
        if folder:
            document = document_of(results)
            write_together({folder / f"{stem}.{suffix}": write(document) for suffix, write in WRITERS.items()})
            if (earlier := folder / page_name(stem)).is_file():  # it must not pass for this run's
                earlier.unlink()
    finally:  # a full disk must not cost the answer too
        _show(results, form)
    if folder:
        tell(f"Wrote {stem}.json and {stem}.csv to {folder}")


def _report(results: Results, folder: Path | None, stem: str, figures: str | None) -> None:
    """The results are safe by now, so only figures that were asked for can fail the command."""
    if not folder:
        return
    try:
        written = publish([Stored(document_of(results))], folder / page_name(stem), figures)
    except Exception as error:
        cause = f"the results are written, but drawing them failed: {str(error) or type(error).__name__}"
        if figures:
            raise refusal(Origin("--figures"), cause) from None
        warn([cause])
        return
    if earlier := sorted(path.name for path in (folder / FIGURES).glob("*.*") if path not in written):
        warn([f"{folder / FIGURES} also has files that are not from this run: {some_of(earlier)}"])


def _show(results: Results, form: str) -> None:
    if form == "table":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        sys.stdout.write(as_table(results, width, "±" if "±".encode(sys.stdout.encoding, "ignore") else "+/-"))
    else:  # data is UTF-8, whatever the console
        sys.stdout.buffer.write(WRITERS[form](document_of(results)).encode())
    sys.stdout.flush()
