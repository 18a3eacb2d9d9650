"""Formulas that several markets' check sheets hold."""

from collections.abc import Sequence

from vpp_desk.core.grids import Field


def cell_of(field: Field, columns: Sequence[Field]) -> str:
    """How a formula refers to its own row's cell under `field`. `columns` are the inputs and then the formulas."""
    return _cell(columns.index(field))


def member_price_formula(floor: int, gain_pct: int, market: int) -> str:
    """The floor plus α of whatever the market's price is above it. The arguments are the numbers of their columns.

    The formula serves a fixed price too, for which the sheet writes α as 0.
    """
    return f"{_cell(floor)}+MAX({_cell(market)}-{_cell(floor)},0)*{_cell(gain_pct)}/100"


def _cell(column: int) -> str:
    return "{" + str(column) + "}"
