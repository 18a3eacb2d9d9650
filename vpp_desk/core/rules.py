"""Dated rule parameters and readings: shipped in `resources/rules/`, with the portfolio's own values laid over them."""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache

from vpp_desk.core.columns import Choice, Column, Kind, Row
from vpp_desk.core.resources import RESOURCES

COMMON = "common"
ALWAYS = date(2000, 1, 1)
"""The start of a reading's value: a reading is a setting of the portfolio, not a dated change of the rule."""


@dataclass(frozen=True)
class Value:
    start: date
    text: str
    reference: str
    shipped: bool


@dataclass(frozen=True)
class Parameter:
    column: Column  # its id, names, unit, type and limits, so that a form can take a new value
    article: str
    is_reading: bool  # a switch where the text is silent or ambiguous
    values: tuple[Value, ...]  # oldest first

    def on(self, day: date) -> Value:
        """A day before the first value takes the first: it is calculated all the same, and labelled."""
        return next((value for value in reversed(self.values) if value.start <= day), self.values[0])


@cache
def shipped(market: str) -> dict[str, Parameter]:
    entries = tomllib.loads((RESOURCES / "rules" / f"{market}.toml").read_text(encoding="utf-8"))
    return {name: _parameter(name, entry) for name, entry in entries.items()}


def _parameter(name: str, entry: dict) -> Parameter:
    choices = tuple(Choice(id, *names) for id, names in entry.get("choices", {}).items())
    kind = Kind.CHOICE if choices else Kind[entry.get("kind", "number").upper()]
    column = Column(
        name,
        entry["zh"],
        entry["en"],
        kind,
        required=True,
        unit=entry.get("unit", ""),
        places=6 if kind is Kind.NUMBER else 0,
        choices=choices,
        low=Decimal(entry.get("low", 0)),
        high=Decimal(entry.get("high", 10**9)),
    )
    dated = entry["values"] if "values" in entry else [{"from": ALWAYS, "value": entry["default"]}]
    values = tuple(Value(value["from"], value["value"], entry["article"], True) for value in dated)
    return Parameter(column, entry["article"], "default" in entry, values)


@dataclass(frozen=True)
class Rules:
    """One market's parameters."""

    parameters: Mapping[str, Parameter]

    @classmethod
    def of(cls, market: str, overrides: Iterable[Row] = ()) -> "Rules":
        """`overrides` are rows of the parameters table; from the same day, the user's value wins."""
        parameters = dict(shipped(market))
        for row in overrides:
            if row["market"] == market and (old := parameters.get(row["parameter"])):
                added = Value(row["start"], row["value"], row.get("reference") or "", False)
                values = sorted((*old.values, added), key=lambda value: value.start)
                parameters[row["parameter"]] = replace(old, values=tuple(values))
        return cls(parameters)

    def text(self, name: str, day: date) -> str:
        return self.parameters[name].on(day).text

    def number(self, name: str, day: date) -> Fraction:
        return Fraction(self.text(name, day))

    def whole(self, name: str, day: date) -> int:
        return int(self.text(name, day))

    def article(self, name: str) -> str:
        return self.parameters[name].article
