"""The section `processes` holds a user's SimPy processes, which fail and repair parts."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import PlainValidator

from netsim.core.errors import quote
from netsim.core.input.fields import OneOrMore
from netsim.core.input.user_objects import UserObject

if TYPE_CHECKING:
    from netsim.hardware.controls import Controls


@dataclass(frozen=True)
class Process:
    """A process is a generator function of `Controls`, which each replication starts afresh.

    `components` are the kinds, names or patterns of the parts that it may act on.
    """

    function: Callable[["Controls"], Generator[Any, Any, Any]]
    components: str | Sequence[str]

    def __str__(self) -> str:
        return f"{getattr(self.function, '__name__', 'process')}()"


def _process(value: object) -> UserObject:
    if not isinstance(value, UserObject) or not isinstance(value.value, Process):
        raise ValueError(f"must be a netsim.Process, which only Python can give, not {quote(value)}")
    return value


Processes = Annotated[list[Annotated[UserObject, PlainValidator(_process)]], OneOrMore]
