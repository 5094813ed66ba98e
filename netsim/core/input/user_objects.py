"""A scenario from Python data, in which the user's own objects may stand."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from pydantic import WrapValidator

from netsim.core import limits
from netsim.core.errors import Origin
from netsim.core.input.document import Node
from netsim.core.input.source import nesting_refusal


class UserObject(str):
    """A user's object, which stands in a document, and so in the results, as a few words."""

    value: Any
    error: BaseException | None = None

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Keeps what the user's code raises, which on its way out would be taken for a fault of netsim's."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            self.error = self.error or error
            raise


def or_user_object(make: Callable[[UserObject], Any]) -> WrapValidator:
    """Lets an object stand in place of the keys that a file would give."""
    return WrapValidator(lambda value, validate: make(value) if isinstance(value, UserObject) else validate(value))


class Importer:
    def __init__(self) -> None:
        self.objects: dict[int, UserObject] = {}

    def node(self, value: object, origin: Origin, depth: int = 0) -> Node:
        if depth > limits.NESTING:
            raise nesting_refusal(Origin(origin.source))
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, Mapping):
            entries = {str(key): each for key, each in value.items()}
            return Node({key: self.node(each, origin.child(key), depth + 1) for key, each in entries.items()}, origin)
        if isinstance(value, list | tuple | range):
            return Node([self.node(each, origin.child(n), depth + 1) for n, each in enumerate(value)], origin)
        if isinstance(value, os.PathLike) or (isinstance(value, float) and not math.isfinite(value)):
            value = str(value)
        if not isinstance(value, str | float | int | None):
            value = self.own(value)
        return Node(value, origin, str(value))

    def own(self, thing: object) -> UserObject:
        """Results tell the points of a sweep apart by their words, so only a measure's name may be repeated."""
        if id(thing) not in self.objects:
            words = _words(thing)
            alike = sum(_words(each.value) == words for each in self.objects.values())
            own = UserObject(f"{words} #{alike + 1}" if alike and not hasattr(thing, "measure") else words)
            own.value, self.objects[id(thing)] = thing, own
        return self.objects[id(thing)]


def _words(thing: Any) -> str:
    if hasattr(thing, "dist") and hasattr(thing, "kwds"):  # a frozen SciPy distribution
        arguments = [*map(str, thing.args), *(f"{key}={value}" for key, value in thing.kwds.items())]
        return f"{thing.dist.name}({', '.join(arguments)})"
    if callable(thing):
        return f"{getattr(thing, '__name__', type(thing).__name__)}()"
    return str(thing) if str(thing) != repr(thing) else f"{type(thing).__name__}()"  # a repr may hold an address
