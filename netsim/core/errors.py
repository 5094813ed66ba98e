"""This module defines the errors that netsim raises, and words their causes and locations."""

import traceback
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from netsim.core import limits

# These terms are one letter from a word with another meaning, and so are never taken for typos.
_NEVER_TYPOS = {
    "mttf",
    "mtbf",
    "mttr",
    "mtbr",
    "mtbm",
    "mtbo",
    "mtta",
    "mttd",
    "mttff",
    "step",
    "speed",
    "line",
    "mode",
}


@dataclass(frozen=True)
class Origin:
    """An origin is where a value was written: a file or a command-line option, a line and a dotted key."""

    source: str
    line: int | None = None
    key: str = ""

    def child(self, key: str | int, line: int | None = None) -> "Origin":
        """Return the origin of a key or list position within this value, on the same line unless one is given."""
        return Origin(self.source, line or self.line, f"{self.key}.{key}" if self.key else str(key))

    def __str__(self) -> str:
        location = self.source if self.line is None else f"{self.source}:{self.line}"
        return f"{location}: {self.key}" if self.key else location


@dataclass(frozen=True)
class Problem:
    """A problem is an origin with what is wrong there. It serves for both errors and warnings."""

    origin: Origin
    cause: str

    def __str__(self) -> str:
        return f"{self.origin}: {self.cause}"

    def in_case(self, label: str) -> "Problem":
        """Return the problem with the label of its case after the cause, if there is a label."""
        return Problem(self.origin, f"{self.cause} (case {label})") if label else self


class Refusal(Exception):
    """A refusal reports bad input, or a job that cannot be done as asked. Its arguments are the problems."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InternalError(Refusal):
    """An internal error is a fault in netsim and not in its input. Callers who catch a `Refusal` catch it too."""


class LimitExceeded(Exception):
    """A case passes a limit that shows only when it is built or run. `key` is the section to blame."""

    key = "topology"


class PatternError(Exception):
    """A traffic pattern does not fit a network. The arguments are a key or an `Origin` in a file, and the cause."""


def check_table_size(size: int, contents: str) -> None:
    """Raise `LimitExceeded` if a table of `size` bytes would pass the limit. `contents` says what it holds."""
    if size > limits.TABLE_BYTES:
        raise LimitExceeded(
            f"needs a table of {contents}, and for this network that takes "
            f"{size / 1e6:,.0f} MB, which passes the limit of {limits.TABLE_BYTES / 1e6:,.0f} MB"
        )


def refusal(origin: Origin, cause: str) -> Refusal:
    """Return a `Refusal` with one problem."""
    return Refusal(Problem(origin, cause))


def internal_error(error: Exception, origin: Origin, label: str = "") -> InternalError:
    """Wrap an exception that netsim did not expect, with the location in the code that a report of it needs."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    location = f"{frame.name} ({'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno})"
    cause = f"netsim failed with {error!r} in {location}. The fault is not in your input; please report this"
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
    """Return the one choice that the word is a typo for, or None. Letter case and word breaks do not count."""
    word, folded = fold_word(word), {fold_word(choice): choice for choice in choices}
    if word in folded or word in _NEVER_TYPOS:
        return folded.get(word)
    close = [each for each in folded if max(len(word), len(each)) > 3 and _is_one_edit(word, each)]
    # Doubling the wrong letter is likelier than striking a wrong one.
    close = [each for each in close if set(each) == set(word)] or close
    return folded[close[0]] if len(close) == 1 else None


def fold_word(word: str) -> str:
    """Fold a word's letter case, and drop its word breaks."""
    return word.casefold().replace("_", "").replace("-", "").replace(" ", "")


def _is_one_edit(a: str, b: str) -> bool:
    """Tell whether the Damerau-Levenshtein distance of two different words is 1 (Damerau 1964)."""
    if abs(len(a) - len(b)) > 1:
        return False
    same = next((n for n, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return a hint about an unknown word: the choice that it is a typo for, or else all the choices."""
    choices = list(choices)
    close = nearest(word, choices)
    return f"did you mean '{close}'?" if close else f"the choices are {', '.join(choices)}"


def quote(value: object) -> str:
    """Return a user's value as it would be written in YAML, cut to fit in a message."""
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
