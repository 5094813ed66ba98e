"""This module sets up Matplotlib so that a user's text stays text, and the same results give the same file."""

import functools
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from rich.cells import cell_len

from netsim.core.terminal import printable, tell

_OTHER_SCRIPTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI"),
)
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": {"CreationDate": None},
}
_MISSING = "Glyph .* missing from|Matplotlib currently does not support"


@functools.cache
def _style() -> dict[Any, Any]:
    installed = {font.name for font in fontManager.ttflist}
    defaults = matplotlib.rcParamsDefault.items()  # in place of the user's, for which the margins would not fit
    return {key: value for key, value in defaults if not key.startswith(("backend", "interactive"))} | {
        "text.parse_math": False,
        "font.size": 9,
        "font.family": ["sans-serif", *(name for name in _OTHER_SCRIPTS if name in installed)],
        "font.sans-serif": ["DejaVu Sans"],
        "svg.fonttype": "none",
        "svg.hashsalt": "netsim",
        "pdf.fonttype": 42,  # publishers refuse Type 3
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#e4e4e4",
        "legend.frameon": False,
    }


@contextmanager
def styled() -> Iterator[None]:
    """Apply netsim's Matplotlib settings in place of the user's, within a block or a decorated function."""
    with matplotlib.rc_context(_style()):
        yield


def clipped(text: str, most: int = 44) -> str:
    """Shorten a text to about `most` columns. Names that are alike tend to differ at one end, so the middle goes."""
    text = printable(text)
    keep = most // 2 * len(text) // max(cell_len(text), 1)
    return text if cell_len(text) <= most else f"{text[:keep]}…{text[1 - keep :]}"


def pictures(figures: Mapping[Path, Figure]) -> dict[Path, bytes]:
    """Render each figure in the format that its file name ends in, and warn if the font lacks letters."""
    saved = {path: _saved(figure, path.suffix[1:].lower()) for path, figure in figures.items()}
    if any(lacks_letters for _, lacks_letters in saved.values()):
        tell("warning: the font lacks some letters of the names; an .svg drawing leaves those to its viewer")
    return {path: content for path, (content, _) in saved.items()}


def inline_svg(figure: Figure, salt: str) -> str:
    """Render a figure as an SVG element. Each on a page needs its own `salt`, so that no id occurs twice."""
    text = _saved(figure, "svg", salt)[0].decode()
    return re.sub(r'<g id="[^"]*"', "<g", re.sub(r">\n +<", "><", text[text.index("<svg") :]))


def _saved(figure: Figure, figure_format: str, salt: str = "netsim") -> tuple[bytes, bool]:
    """Return the content of a figure's file, and whether the font lacked letters for it."""
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}), warnings.catch_warnings(record=True) as noticed:
        warnings.filterwarnings("always", _MISSING)
        dpi = min(200, 5_000 / max(figure.get_size_inches()))
        figure.savefig(file := io.BytesIO(), format=figure_format, dpi=dpi, metadata=_UNDATED.get(figure_format))
    return file.getvalue(), figure_format != "svg" and any(re.match(_MISSING, str(each.message)) for each in noticed)
