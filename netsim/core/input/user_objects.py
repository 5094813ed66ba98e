"""This module makes a document from Python data, which may hold user objects such as functions and graphs."""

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
    """A user object stands in a document, and so in the results, as a short description. `value` is the object."""

    value: Any
    error: BaseException | None = None

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Record the first error of the user's code, which would otherwise be taken for an internal error."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            self.error = self.error or error
            raise


def or_user_object(make: Callable[[UserObject], Any]) -> WrapValidator:
    """Make a validator that lets a user object stand in place of the keys that a file would give."""
    return WrapValidator(lambda value, validate: make(value) if isinstance(value, UserObject) else validate(value))


class Importer:
    """An importer converts Python data to nodes, and collects the user objects in it."""

    def __init__(self) -> None:
        self.objects: dict[int, UserObject] = {}

    def node(self, value: object, origin: Origin, depth: int = 0) -> Node:
        """Return the tree of a value. Whatever is no mapping, sequence, path or scalar becomes a user object."""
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
            value = self.wrap(value)
        return Node(value, origin, str(value))

    def wrap(self, value: object) -> UserObject:
        """Return the one `UserObject` that stands for a value.

        Results tell the points of a sweep apart by their descriptions, so a repeated one gets a number. Only a
        measure's name may be repeated.
        """
        if id(value) not in self.objects:
            text = _describe(value)
            alike = sum(_describe(each.value) == text for each in self.objects.values())
            user_object = UserObject(f"{text} #{alike + 1}" if alike and not hasattr(value, "measure") else text)
            user_object.value, self.objects[id(value)] = value, user_object
        return self.objects[id(value)]


def _describe(value: Any) -> str:
    if hasattr(value, "dist") and hasattr(value, "kwds"):  # a frozen SciPy distribution
        arguments = [*map(str, value.args), *(f"{key}={each}" for key, each in value.kwds.items())]
        return f"{value.dist.name}({', '.join(arguments)})"
    if callable(value):
        return f"{getattr(value, '__name__', type(value).__name__)}()"
    return str(value) if str(value) != repr(value) else f"{type(value).__name__}()"  # a repr may hold an address
