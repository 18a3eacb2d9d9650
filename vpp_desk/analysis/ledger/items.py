"""The items that a ledger can hold: the market's own, and those that the user books on top of its rules."""

from collections.abc import Mapping

from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.interface.market import Market

ADJUSTMENT = "adjustment"
ACCEPTED = "accepted_difference"
BOOKED_ITEMS: Mapping[str, Words] = {ACCEPTED: msg("Accepted difference"), ADJUSTMENT: msg("Agreed adjustment")}


def ledger_items(market: Market) -> dict[str, Words]:
    """Every item that the market's ledger can hold, in statement order."""
    return {**market.items, **BOOKED_ITEMS}
