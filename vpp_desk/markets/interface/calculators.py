"""A market-side calculator or clearing simulator, described so that a single screen can run any of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words
from vpp_desk.core.source import Source


@dataclass(frozen=True)
class SupplyCurve:
    capacity_unit: str
    price_unit: str
    steps: Sequence[tuple[Fraction, Fraction, bool]]  # in order of merit: capacity, price, whether the bid is ours
    demand: Fraction
    price: Fraction | None
    others: Words = ""  # what the steps that are not ours are, if not rivals' bids


@dataclass(frozen=True)
class Answer:
    figures: Sequence[tuple[Words, Words]]  # label, and value with its unit
    grids: Sequence[Grid] = ()
    supply: SupplyCurve | None = None
    supplies: Sequence[tuple[Words, SupplyCurve]] = ()  # instead of `supply`, where each hour has a curve of its own


@dataclass(frozen=True)
class Listing:
    """A list that the user types, pastes or imports, such as rivals' bids.

    A finding about one of its rows has the listing's id as its `sheet`.
    """

    id: str
    title: Words
    columns: Sequence[Column]
    example: Sequence[Row] = ()


@dataclass(frozen=True)
class Calculator:
    id: str  # its market's id, a dot and its own name
    title: Words
    description: Words  # what it works out, and by which article
    inputs: Sequence[Column]
    run: Callable[[Source, Row, Mapping[str, Sequence[Row]]], Answer]  # raises Refused for inputs that cannot be meant
    example: Row = field(default_factory=dict)
    listings: Sequence[Listing] = ()
    # A clearing simulator: its first required number is the demand, and its first listing the bids, with `ours`.
    clears: bool = False
