"""This module carries out `netsim report`."""

from collections.abc import Sequence
from pathlib import Path

from netsim.core.atomic_files import check_outputs, locked
from netsim.core.errors import Origin, refusal
from netsim.core.terminal import tell
from netsim.report.html.publish import check_figures, publish
from netsim.report.reader import locate, read
from netsim.report.writers import PARTIAL, WHOLE, page_name


def rebuild(sources: Sequence[Path], out: Path | None, figure_format: str | None) -> None:
    """Write one report from the stored results of one or more runs, and its figures if a format is given."""
    files = list(map(locate, sources))
    for number, file in enumerate(files):
        if file.resolve() in map(Path.resolve, files[:number]):
            raise refusal(Origin(str(sources[number])), "is given twice")
    runs = list(map(read, files))
    if len({run.label for run in runs}) < len(runs):
        for run, source in zip(runs, sources, strict=True):
            run.label = str(source)
    for source, file in zip(sources, files, strict=True):
        if source != file and file.stem == WHOLE and (later := file.with_stem(PARTIAL)).exists():
            tell(f"warning: {later} is not in the report; name that file to see it")

    folder = out or (files[0].parent if len(files) == 1 else Path("reports", "side-by-side"))
    target = folder / page_name(files[0].stem if len(files) == 1 and not out else WHOLE)
    check_outputs(files, [target])
    if figure_format:
        check_figures(folder)
    with locked(folder):
        publish(runs, target, figure_format)
