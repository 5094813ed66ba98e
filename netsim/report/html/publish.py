"""This module writes a report and its figures to files."""

from collections.abc import Sequence
from pathlib import Path

from netsim.core.atomic_files import write_together
from netsim.core.errors import Origin, refusal
from netsim.core.terminal import tell
from netsim.report.reader import Stored
from netsim.report.sections import Study

FIGURES = "figures"


def check_figures(folder: Path) -> None:
    """Refuse a folder in which a file has the name that the folder of figures needs."""
    if (folder / FIGURES).is_file():
        raise refusal(Origin(str(folder / FIGURES)), "cannot hold the figures: it is a file")


def publish(runs: Sequence[Stored], target: Path, figure_format: str | None) -> list[Path]:
    """Write the page, and beside it the figures if a format is given. Return the files of the figures."""
    from netsim.report.figures.catalogue import list_figures
    from netsim.report.figures.style import pictures  # Matplotlib is slow to import
    from netsim.report.html.render import page

    write_together({target: page(runs).encode()})
    tell(f"Wrote {target}")
    if not figure_format:
        return []
    folder = target.parent / FIGURES
    files = pictures({folder / f"{each.stem}.{figure_format}": each.draw() for each in list_figures(Study(runs))})
    write_together(files)
    tell(
        f"Wrote {len(files)} figure{'s' * (len(files) != 1)} to {folder}" if files else "warning: nothing can be drawn"
    )
    return list(files)
