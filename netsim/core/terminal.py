"""This module writes messages and a progress bar to standard error."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

# It is told the fraction done, and how to get a note on the state, which costs time that only a terminal is worth.
ShowProgress = Callable[[float, Callable[[], str]], None]

# These are control characters, those that turn the direction of the text, and those that no file can hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Return a user's text on one line, with escapes for whatever a terminal would obey."""
    return _UNPRINTABLE.sub(lambda match: repr(match[0])[1:-1], text)


def tell(message: str) -> None:
    """Print a message on one line of standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def show_nothing(fraction: float, note: Callable[[], str]) -> None:
    """Take the progress of a run that nobody watches."""


@contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """Yield a function that shows progress. The bar is drawn only on a terminal."""
    if not sys.stderr.isatty():
        yield show_nothing
        return
    from rich.console import Console  # slow to import
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress("Working", *columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda fraction, note: bar.update(task, total=1, completed=fraction, description=printable(note()))


def warn(warnings: Iterable[str]) -> None:
    """Print each warning on a line of standard error."""
    for warning in warnings:
        tell(f"warning: {warning}")
