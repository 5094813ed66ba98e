"""Distributions whose parameters come from a topology file, part by part."""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, TypeAdapter, ValidationError, ValidationInfo, WrapValidator

from netsim.errors import quote, suggest
from netsim.model.distributions import AnyDistribution, Distribution, Law
from netsim.model.network import Network
from netsim.reading import units
from netsim.reading.fields import Context, Section, Text


class Column(Section):
    """The parameter is the part's number in this column, times `unit`."""

    column: Text
    unit: Text = ""
    default: Annotated[float, BeforeValidator(units.number)] | None = None

    def times_unit(self, number: float) -> str:
        amount, unit = units.split(self.unit if re.match(r"[0-9.]", self.unit) else f"1 {self.unit}", "a unit")
        return f"{Decimal(str(number)) * amount.numerator / amount.denominator} {unit}"

    def read(self, attributes: Mapping[str, str], columns: Sequence[str]) -> str:
        """`columns` are those that any part has."""
        cell = next((text for key, text in attributes.items() if key.casefold() == self.column.casefold()), None)
        cell = attributes.get(self.column, cell)
        if cell:
            return self.times_unit(units.number(cell))
        if self.column.casefold() not in map(str.casefold, columns):
            raise ValueError(f"is no column of the file; {suggest(self.column, columns) if columns else 'it has none'}")
        if self.default is None:
            raise ValueError("is missing; `default` gives a value for such parts")
        return self.times_unit(self.default)


@dataclass(frozen=True, eq=False)
class FromFile:
    keys: dict[str, Any]  # of a distribution, with a `Column` for some
    context: Context

    def law(self, network: Network, part: int) -> Law:
        """Raises ValueError with the place in the file."""
        if part not in network.entries:
            raise ValueError(f"takes a column, but {network.name(part)} is not from a topology file")
        attributes, place = network.entries[part]
        keys, columns = dict(self.keys), {key: v for key, v in self.keys.items() if isinstance(v, Column)}
        for key, column in columns.items():
            try:
                keys[key] = column.read(attributes, network.columns)
            except ValueError as error:
                raise ValueError(f"{place}: {quote(column.column)} of {network.name(part)} {error}") from None
        try:
            return _distribution().validate_python(keys, context=self.context).law()
        except ValidationError as errors:
            first = errors.errors()[0]
            subject = quote(columns[key].column) if (key := str(first["loc"][-1])) in columns else "the distribution"
            raise ValueError(f"{place}: {subject} of {network.name(part)} {first['ctx']['error']}") from None


@functools.cache
def _distribution() -> TypeAdapter[Distribution]:
    return TypeAdapter(AnyDistribution)


@functools.cache
def _columns() -> TypeAdapter[dict[str, Column]]:
    return TypeAdapter(dict[str, Column])


def _with_columns(value: Any, validate: Any, info: ValidationInfo) -> Any:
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
    return FromFile(value | columns, info.context)


# A `Distribution` or a `FromFile`
DistributionOrColumns = Annotated[AnyDistribution, WrapValidator(_with_columns)]
