"""This module sends results to the terminal, to their files and to the report."""

import shutil
import sys
from pathlib import Path

from netsim.core.errors import Origin, refusal
from netsim.core.terminal import tell, warn
from netsim.report.folder import ResultsFolder
from netsim.report.formatting import first_few
from netsim.report.html.publish import FIGURES, check_figures, publish
from netsim.report.reader import Stored
from netsim.report.text_table import as_table
from netsim.report.writers import WRITERS, page_name, result_file_names
from netsim.study.results.results import StudyResults


def output_folder(file: Path, output_format: str, out: Path | None, figures: str | None) -> Path | None:
    """Return the folder for the results, or None if they are only printed. Refuse figures that have nowhere to go."""
    folder = out or (Path("reports", file.stem) if output_format == "table" else None)
    if figures:
        if not folder:
            cause = f"needs --out with --format {output_format}, as no files are written without it"
            raise refusal(Origin("--figures"), cause)
        check_figures(folder)
    return folder


def files_in(folder: Path | None, stem: str) -> list[Path]:
    """Return the paths of the results and the report with this stem. With no folder, there are none."""
    return [folder / name for name in result_file_names(stem)] if folder else []


def write_outputs(results: StudyResults, output_format: str, folder: ResultsFolder | None, stem: str) -> None:
    """Write the files first, and then show the results."""
    try:
        if folder:
            folder.write(results.document, stem, results.seconds)
    finally:  # a full disk must not cost the answer too
        warn(results.warnings)
        _show(results, output_format)
    if folder:
        tell(f"Wrote {stem}.json and {stem}.csv to {folder.path}")


def draw_report(results: StudyResults, folder: Path | None, stem: str, figures: str | None) -> None:
    """Write the report and any figures.

    The results are safe by now, so only figures that were asked for can fail the command.
    """
    if not folder:
        return
    try:
        written = publish([Stored(results.document)], folder / page_name(stem), figures)
    except Exception as error:
        cause = f"the results are written, but drawing them failed: {str(error) or type(error).__name__}"
        if figures:
            raise refusal(Origin("--figures"), cause) from None
        warn([cause])
        return
    if earlier := sorted(path.name for path in (folder / FIGURES).glob("*.*") if path not in written):
        warn([f"{folder / FIGURES} also has files that are not from this run: {first_few(earlier)}"])


def _show(results: StudyResults, output_format: str) -> None:
    if output_format == "table":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 120
        sys.stdout.write(as_table(results, width, "±" if "±".encode(sys.stdout.encoding, "ignore") else "+/-"))
    else:  # data is UTF-8, whatever the console
        if results.precision_notice:
            tell(results.precision_notice)
        sys.stdout.buffer.write(WRITERS[output_format](results.document).encode())
    sys.stdout.flush()
