"""This module holds the other names for keys and measures that data sheets and textbooks use.

A synonym is replaced by netsim's word at once, as another letter case is. An alias is remembered, so that results name
it as the user did. Each must keep its meaning for good, so a word that could mean two things gets a hint instead.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, get_args

from netsim.core.errors import Origin, Problem
from netsim.core.input.document import Node, assign
from netsim.core.input.fields import Section
from netsim.model.failures.distributions.families import Exponential, Weibull

SECTION_SYNONYMS = {"common_cause": "shocks"}
WORKLOAD_SYNONYMS = {"injection_rate": "request_rate"}
MEASURE_SYNONYMS = {
    "throughput": "bandwidth",
    "steady_throughput": "steady_bandwidth",
    "mttr": "outage_length",
    "utilization": "utilisation",
    "crew_utilization": "crew_utilisation",
    "steady_crew_utilization": "steady_crew_utilisation",
}

# In a component, each is a whole exponential distribution. Inside that field, it is the parameter of any.
SHORTHANDS = {
    "mttf": ("lifetime", "mean"),
    "mtbf": ("lifetime", "mean"),
    "failure_rate": ("lifetime", "rate"),
    "lambda": ("lifetime", "rate"),
    "afr": ("lifetime", "afr"),
    "mttr": ("repair", "mean"),
    "repair_rate": ("repair", "rate"),
}
# These letters mean other things in other distributions: a gamma distribution's beta is not its shape.
PARAMETERS: dict[type[Section], dict[str, str]] = {
    Exponential: {"lambda": "rate"},
    Weibull: {"beta": "shape", "eta": "scale"},
}
_TYPES: dict[str, str] = {
    alias: get_args(kind.model_fields["type"].annotation)[0] for kind in PARAMETERS for alias in PARAMETERS[kind]
}


class Alias(NamedTuple):
    """An alias is a key as it was written. The empty one stands for netsim's own key."""

    key: str = ""
    inner: tuple[str, ...] = ()  # of a shorthand: the path to the written value, within the distribution

    def expand(self, value: Node) -> Node:
        """Turn a value as it was written into the one that belongs under netsim's own key."""
        if self.inner and not self._is_removal(value):
            entries = {"type": Node("exponential", value.origin)} | assign(None, self.inner, value).entries
            return Node(entries, value.origin, alias=self.key)
        return replace(value, alias=self.key) if self.key else value

    def contract(self, value: Node) -> Node | None:
        """Undo `expand`, or return None if the value has become one that this key cannot express."""
        if not self.inner or self._is_removal(value):
            return value
        return value.find(self.inner) if value.is_shorthand else None

    def _is_removal(self, value: Node) -> bool:
        return value.value is None and len(self.inner) == 1


def with_shorthands(node: Node) -> Node:
    """Return a value with the shorthands within it written as the user wrote them."""
    if isinstance(node.value, list):
        return replace(node, value=list(map(with_shorthands, node.value)))
    entries = {}
    for key, child in node.entries.items():
        if child.is_shorthand and child.alias in SHORTHANDS:
            entries[child.alias] = child.entries[SHORTHANDS[child.alias][1]]
        else:
            entries[key] = with_shorthands(child)
    return replace(node, value=entries) if entries else node


def parameter_name(key: str) -> str:
    """Return the parameter that a shorthand or a letter stands for, such as `mean` for `mtbf`, or else the key."""
    if key in SHORTHANDS:
        return SHORTHANDS[key][1]
    return next((letters[key] for letters in PARAMETERS.values() if key in letters), key)


def is_foreign(key: str, kind: str) -> bool:
    """Return whether a key is a letter for a parameter of some other type of distribution."""
    return _TYPES.get(key, kind) != kind


def foreign_parameters(section: Node) -> Iterator[tuple[Node, str]]:
    """Yield each parameter whose letter is not for its distribution's type, with that type.

    This can happen when an override changes the type.
    """
    for node in section.walk():
        if kind := node.entries.get("type"):
            for child in node.entries.values():
                if is_foreign(child.alias, str(kind.value)):
                    yield child, kind.text or str(kind.value)


def same_quantity(origin: Origin, other: str, first: Origin) -> Problem:
    """Build the problem of a key that sets the same quantity as another."""
    where = f" on line {first.line}" if first.line else ""
    return Problem(origin, f"sets the same quantity as `{other}`{where}; keep one of them")
