"""What the operator keeps of a bid that is delivered exactly, as the market's price varies."""

from bisect import bisect_left
from collections.abc import Mapping
from fractions import Fraction

from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import Exact, plain
from vpp_desk.core.parties import Terms

Energies = Mapping[Terms, Fraction]
"""The kWh bid under each package. For a break-even price, any figures in proportion to them will do."""


def break_even(terms: Terms) -> Fraction | None:
    """The member's floor or fixed price. Below it, the member is paid more than the market pays the operator."""
    return None if terms.package == "direct" else terms.price


def margin_yuan(energies: Energies, price: Fraction) -> Fraction:
    """What the operator keeps at this market price. A contract without a price is left out."""
    margin = Fraction(0)
    for terms, energy_kwh in energies.items():
        if not terms.lacks_price:
            margin += energy_kwh * (price - terms.member_price(price))
    return margin


def pool_break_even(energies: Energies) -> Fraction | None:
    """The lowest market price at which the operator loses nothing.

    The margin never falls as the price rises, and it is a straight line between the members' own break-even prices. It
    is at most 0 at the lowest of those and at least 0 at the highest. So this looks for the two neighbours between
    which it reaches 0, and interpolates.
    """
    prices = sorted({price for price in map(break_even, energies) if price is not None})
    if not prices:
        return None

    def loses_nothing(price: Fraction) -> bool:
        return margin_yuan(energies, price) >= 0

    if loses_nothing(prices[0]):
        return prices[0]
    first_without_loss = bisect_left(prices, True, lo=1, hi=len(prices) - 1, key=loses_nothing)
    low_price = prices[first_without_loss - 1]
    high_price = prices[first_without_loss]
    loss_yuan = -margin_yuan(energies, low_price)
    gain_yuan = margin_yuan(energies, high_price)
    return low_price + (high_price - low_price) * loss_yuan / (loss_yuan + gain_yuan)


def below_break_even(price: Exact, even: Fraction | None, row: int, column: str) -> list[Finding]:
    """The warning for a cell whose price is below the break-even price `even`; empty if it is not."""
    if even is None or price >= even:
        return []
    cause = msg("Below {even}, the members' contracts cost more than the market pays", even=plain(even, 2))
    return [warning("below-break-even", cause, row, column)]
