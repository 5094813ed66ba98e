"""Problems with a user's input, and where they are."""

import difflib
import traceback
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from netsim import limits


@dataclass(frozen=True)
class Origin:
    """Where a value was written: a file or a command-line option, a line and a dotted key."""

    source: str
    line: int | None = None
    key: str = ""

    def child(self, key: str | int, line: int | None = None) -> "Origin":
        return Origin(self.source, line or self.line, f"{self.key}.{key}" if self.key else str(key))

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}:{self.line}"
        return f"{place}: {self.key}" if self.key else place


@dataclass(frozen=True)
class Problem:
    origin: Origin
    cause: str

    def __str__(self) -> str:
        return f"{self.origin}: {self.cause}"

    def in_case(self, label: str) -> "Problem":
        return Problem(self.origin, f"{self.cause} (case {label})") if label else self


class Refusal(Exception):
    """Bad input, or a job that cannot be done as asked. Its arguments are the problems."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InternalError(Refusal):
    """A fault in netsim itself, and not in its input. It is a `Refusal`, so that callers who catch those catch it."""


class TooHard(Exception):
    """A case passes a limit that shows only when it is built or run. `key` is the section to blame."""

    key = "topology"


class Misfit(Exception):
    """A traffic pattern does not fit a network. The arguments are a key or an `Origin` in a file, and the cause."""


def check_table(size: int, contents: str) -> None:
    if size > limits.TABLE_BYTES:
        raise TooHard(
            f"needs a table of {contents}, and for this network that takes "
            f"{size / 1e6:,.0f} MB, which passes the limit of {limits.TABLE_BYTES / 1e6:,.0f} MB"
        )


def refusal(origin: Origin, cause: str) -> Refusal:
    return Refusal(Problem(origin, cause))


def internal_error(error: Exception, origin: Origin, label: str = "") -> InternalError:
    """Wrap an exception that netsim did not expect, with the place in the code that a report of it needs."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{frame.name} ({'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno})"
    cause = f"netsim failed with {error!r} in {place}. The fault is not in your input; please report this"
    wrapped = InternalError(Problem(origin, cause).in_case(label))
    wrapped.__cause__ = error
    return wrapped


def combined(errors: Sequence[Refusal]) -> Refusal:
    """Return one error with the problems of all, which is internal if any of them is."""
    internal = next((error for error in errors if isinstance(error, InternalError)), None)
    error = (InternalError if internal else Refusal)(*(problem for each in errors for problem in each.args))
    error.__cause__ = internal and internal.__cause__
    return error


def nearest(word: str, choices: Iterable[str]) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word[:100].casefold(), folded, n=1)
    return folded[close[0]] if close else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of a message about a misspelt word: the nearest valid spelling, or else all of them."""
    choices = list(choices)
    close = nearest(word, choices)
    return f"did you mean '{close}'?" if close else f"the choices are {', '.join(choices)}"


def quote(value: object) -> str:
    """A user's value as it would be written in YAML, cut to fit in a message."""
    match value:
        case bool():
            return str(value).lower()
        case None:
            return "null"
        case dict():
            return "a mapping"
        case list():
            return "a list" if value else "an empty list"
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f"'{text}'" if isinstance(value, str) else text
