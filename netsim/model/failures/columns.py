"""This module reads probabilities and parameters of distributions from a topology file, part by part."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Self, TypeVar

from pydantic import TypeAdapter, ValidationError, ValidationInfo, WrapValidator, model_validator

from netsim.core.errors import quote, suggest
from netsim.core.input import units
from netsim.core.input.fields import Context, Probability, Quantity, Section, Text, share_between
from netsim.model.failures.distributions import AnyDistribution
from netsim.model.failures.distributions.base import Distribution
from netsim.model.failures.distributions.params import DistributionParams
from netsim.network.base import Network

T = TypeVar("T")


class Column(Section):
    """A column gives each part a parameter of its own, which is the part's number in that column times `unit`."""

    column: Text
    unit: Text = ""
    default: Quantity | None = None

    @model_validator(mode="after")
    def _default_fits(self) -> Self:
        try:
            self.quantity(self.default or "1")
        except ValueError as error:
            raise ValueError(f"`{'default' if self.default else 'unit'}` {error}") from None
        return self

    def times_unit(self, number: float) -> str:
        """Write a number of the file with the unit."""
        amount, unit = units.split(self.unit if re.match(r"[0-9.]", self.unit) else f"1 {self.unit}", "a unit")
        return f"{Decimal(str(number)) * amount.numerator / amount.denominator} {unit}"

    def quantity(self, cell: str) -> str:
        """Write a cell as a scenario would. It may be a percentage, and with no `unit` may have its own."""
        if cell.endswith("%"):
            cell = cell.replace(",", ".")  # no percentage has thousands
        if units.split(cell, "a number")[1] and not self.unit:
            return cell
        if not cell.endswith("%"):
            return self.times_unit(units.number(cell))
        # A sign in both the cell and the unit is said twice, and meant once.
        amount, _, unit = (text := self.times_unit(units.number(cell[:-1]))).partition(" ")
        return text if units.is_percentage(text) else f"{amount}% {unit}"

    def read(self, network: Network, part: int, convert: Callable[[str], T]) -> T:
        """Convert a part's value. A ValueError names the place in the file."""
        if part not in network.entries:
            raise ValueError(f"takes a column, but {network.name(part)} is not from a topology file")
        try:
            return convert(self.quantity(self._cell(network.entries[part].attributes, network.columns)).strip())
        except ValueError as error:
            raise _located_error(network, part, quote(self.column), error) from None

    def _cell(self, attributes: Mapping[str, str], columns: Sequence[str]) -> str:
        """Return the text of a part's cell, or the default. `columns` are those that any part has."""
        cell = next((text for key, text in attributes.items() if key.casefold() == self.column.casefold()), None)
        if cell := attributes.get(self.column, cell):
            return cell
        if self.column.casefold() not in map(str.casefold, columns):
            raise ValueError(f"is no column of the file; {suggest(self.column, columns) if columns else 'it has none'}")
        if self.default is None:
            raise ValueError("is missing; `default` gives a value for such parts")
        return self.default

    def probability(self, network: Network, part: int) -> float:
        """Read a part's value as a probability."""
        return self.read(network, part, _probability)


def _probability(text: str) -> float:
    if 1 < units.share(text) <= 100 and not units.is_percentage(text):
        raise ValueError(f"must be at most 1, but is {text}; for percentages, add `unit: percent`")
    return share_between(text)


def _located_error(network: Network, part: int, what: str, cause: object) -> ValueError:
    """Return an error that starts with the part's place in the topology file."""
    return ValueError(f"{network.entries[part].location}: {what} of {network.name(part)} {cause}")


@dataclass(frozen=True, eq=False)
class ColumnDistribution:
    """This distribution takes some of its parameters from columns."""

    keys: dict[str, Any]  # of a distribution, with a `Column` for some
    context: Context

    def params(self, network: Network, part: int) -> DistributionParams:
        """Return a part's distribution. A ValueError names the place in the file."""
        columns = {key: v for key, v in self.keys.items() if isinstance(v, Column)}
        keys = self.keys | {key: column.read(network, part, str) for key, column in columns.items()}
        try:
            return _distribution().validate_python(keys, context=self.context).params()
        except ValidationError as errors:
            first = errors.errors()[0]
            what = quote(columns[key].column) if (key := str(first["loc"][-1])) in columns else "the distribution"
            raise _located_error(network, part, what, first["ctx"]["error"]) from None


@functools.cache
def _distribution() -> TypeAdapter[Distribution]:
    return TypeAdapter(AnyDistribution)


@functools.cache
def _columns() -> TypeAdapter[dict[str, Column]]:
    return TypeAdapter(dict[str, Column])


def _with_columns(value: Any, validate: Any, info: ValidationInfo) -> Any:
    """Validate a distribution, in which a mapping in place of a parameter is a `Column`."""
    nested = (
        {key: v for key, v in value.items() if isinstance(v, dict) and key != "type"} if isinstance(value, dict) else {}
    )
    if not nested:
        return validate(value)
    columns = _columns().validate_python(nested)
    try:  # a trial value shows wrong keys and units
        validate(value | {key: column.times_unit(1) for key, column in columns.items()})
    except ValidationError as errors:
        if any(len(error["loc"]) > 1 or error["type"] != "value_error" for error in errors.errors()):
            raise
    assert isinstance(info.context, Context)
    return ColumnDistribution(value | columns, info.context)


def _or_column(value: Any, validate: Any) -> Any:
    return Column.model_validate(value) if isinstance(value, dict) else validate(value)


# A `Distribution` or a `ColumnDistribution`
DistributionOrColumns = Annotated[AnyDistribution, WrapValidator(_with_columns)]
# A number or a `Column`
ProbabilityOrColumn = Annotated[Probability, WrapValidator(_or_column)]
