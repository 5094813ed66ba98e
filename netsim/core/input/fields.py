"""This module holds the field types of the schema. Nothing is coerced: `false` is no number and 1 is no `true`."""

import math
import os
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from netsim.core.errors import quote
from netsim.core.input import units

FLAG_WORDS = {"yes": True, "no": False}  # only where a flag stands, as elsewhere they are names


@dataclass(frozen=True)
class UnknownKey:
    """This stands in for the value of an unknown key, and carries the known keys to the error message."""

    choices: tuple[str, ...]


@dataclass(frozen=True)
class Context:
    """A context holds the time unit and the folder to which a scenario's times and paths are relative."""

    time_unit: str
    folder: Path  # of the scenario file

    def locate(self, name: str) -> Path:
        """Return the path of a file that the scenario names, or raise `ValueError` if there is none."""
        names = [name, name.replace("\\", "/")]  # as written on Windows
        names += [unicodedata.normalize(form, each) for each in names for form in ("NFC", "NFD")]  # or on macOS
        names += [os.fsdecode(each.encode()) for each in names]  # for a locale that is not UTF-8
        if path := next(filter(Path.is_file, map(self.folder.joinpath, names)), None):
            return path
        shown = str(self.folder / name).encode(errors="replace").decode()  # pydantic takes only valid Unicode
        raise ValueError(f"there is no file {shown}; the path is relative to the scenario")


class Section(BaseModel):
    """A section is a mapping in a scenario. It is immutable and refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = tuple(field.alias or name for name, field in cls.model_fields.items())
        return {key: value if key in known else UnknownKey(known) for key, value in data.items()}

    def require_one_of(self, *keys: str) -> None:
        """Raise `ValueError` unless exactly one of these keys is given."""
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) != 1:
            raise ValueError(f"needs `{'` or `'.join(keys)}`" + (", not both" if given else ""))


def number_between(value: object, low: float, high: float = math.inf) -> float:
    """Read a plain number from `low` to `high`, inclusive."""
    return _between(units.number(value), low, high, value)


def real(low: float, high: float = math.inf) -> BeforeValidator:
    """Make the validator of a plain number from `low` to `high`, inclusive."""
    return BeforeValidator(lambda value: number_between(value, low, high))


def share_between(value: object, low: float = 0, high: float = 1) -> float:
    """Read a probability or a share, which may be a percentage."""
    number = units.share(value)
    if 1 < number <= 100 and not isinstance(value, str):
        raise ValueError(f"must be at most {high:,}, but is {value}; for a percentage, write {value}%")
    return _between(number, low, high, value)


def share(low: float = 0, high: float = 1) -> BeforeValidator:
    """Make the validator of a probability or a share."""
    return BeforeValidator(lambda value: share_between(value, low, high))


def whole(low: int, high: float = math.inf, read: Callable[[object], float] = units.number) -> BeforeValidator:
    """Make the validator of a whole number. By default it refuses 1k, which as a size may mean 1,024."""

    def convert(value: object) -> int:
        number = value if type(value) is int else read(value)
        if number % 1:
            raise ValueError(f"must be a whole number, not {quote(value)}")
        return int(_between(number, low, high, value))

    return BeforeValidator(convert)


def _between(number: float, low: float, high: float, written: object) -> float:
    if number < low:
        wanted = f"must be at least {low:,}" if low else "must not be negative"
        raise ValueError(f"{wanted}, but is {quote(written)}")
    if number > high:
        raise ValueError(f"must be at most {high:,}, but is {quote(written)}")
    return number


def _quantity(read: Callable[[object, str], float], *, zero: bool) -> BeforeValidator:
    def convert(value: object, info: ValidationInfo) -> float:
        assert isinstance(info.context, Context)
        number = _between(read(value, info.context.time_unit), 0, math.inf, value)
        if number == 0 and not zero:
            raise ValueError("must be greater than 0")
        return number

    return BeforeValidator(convert)


def _flag(value: object) -> bool:
    if isinstance(value, str) and value.lower() in FLAG_WORDS:
        return FLAG_WORDS[value.lower()]
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {quote(value)}")
    return value


def _text(value: object) -> object:
    return str(value) if type(value) in (int, float) else value


def _any_quantity(value: object) -> str:
    units.split(value, "a number")
    return str(value)


def as_list(value: object) -> list[Any]:
    """Return a list as it is, and any other value as a list of one."""
    return value if isinstance(value, list) else [value]


def _typed(value: object) -> object:
    if isinstance(value, dict) and "type" not in value:
        return value | {"type": None}  # so that the error lists the types
    return {"type": value} if isinstance(value, str) and value else value


Typed = BeforeValidator(_typed)  # a mapping that holds only `type` may be written as that word
OneOrMore = BeforeValidator(as_list)

Names = Annotated[list[str], OneOrMore]
Text = Annotated[str, BeforeValidator(_text)]
Quantity = Annotated[str, BeforeValidator(_any_quantity)]  # a number with any unit, which is read later
Flag = Annotated[bool, BeforeValidator(_flag)]
Count = Annotated[int, whole(1)]
Counts = Annotated[tuple[Count, ...], Field(min_length=1), OneOrMore]
Probability = Annotated[float, share()]
Time = Annotated[float, _quantity(units.time, zero=True)]
Duration = Annotated[float, _quantity(units.time, zero=False)]
Rate = Annotated[float, _quantity(units.rate, zero=True)]
AnnualRate = Annotated[float, _quantity(units.annual_rate, zero=True)]
Seconds = Annotated[float, _quantity(units.seconds, zero=False)]
