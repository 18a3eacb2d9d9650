"""The check of a price against its market's cap."""

from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, plain


def above_cap(price: Exact | None, cap: Exact) -> Words | None:
    """What is wrong with the price, or None if it is blank or within the cap."""
    if price is None or price <= cap:
        return None
    return msg("{price} is above the market's cap of {cap}", price=plain(price), cap=plain(cap))


def cap_error(price: Exact | None, cap: Exact, row: int, column: str) -> list[Finding]:
    """The error for a cell whose price is above the cap; empty if it is not."""
    cause = above_cap(price, cap)
    return [error("price-above-cap", cause, row, column)] if cause else []
