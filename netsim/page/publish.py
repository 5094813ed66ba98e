"""Writing a report and its figures, and what `netsim report` does."""

from collections.abc import Sequence
from pathlib import Path

from netsim.errors import Origin, refusal
from netsim.page.sections import Study
from netsim.report.files import check_outputs, locked, write_together
from netsim.report.formats import PARTIAL, WHOLE, page_name
from netsim.report.stored import Stored, locate, read
from netsim.report.terminal import tell

FIGURES = "figures"


def check_figures(folder: Path) -> None:
    if (folder / FIGURES).is_file():
        raise refusal(Origin(str(folder / FIGURES)), "cannot hold the figures: it is a file")


def publish(runs: Sequence[Stored], target: Path, form: str | None) -> list[Path]:
    """Write the page, and beside it any figures. Gives the files of those."""
    from netsim.page.canvas import pictures  # Matplotlib is slow to import
    from netsim.page.figures import exhibits_of
    from netsim.page.html import page

    write_together({target: page(runs).encode()})
    tell(f"Wrote {target}")
    if not form:
        return []
    folder = target.parent / FIGURES
    files = pictures({folder / f"{each.stem}.{form}": each.draw() for each in exhibits_of(Study(runs))})
    write_together(files)
    tell(
        f"Wrote {len(files)} figure{'s' * (len(files) != 1)} to {folder}" if files else "warning: nothing can be drawn"
    )
    return list(files)


def rebuild(sources: Sequence[Path], out: Path | None, form: str | None) -> None:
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
    if form:
        check_figures(folder)
    with locked(folder):
        publish(runs, target, form)
