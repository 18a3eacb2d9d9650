"""What the operator keeps of a bid that is delivered exactly, as the market's price varies."""

from collections.abc import Mapping
from fractions import Fraction

from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import Exact, plain
from vpp_desk.core.parties import Terms

Energies = Mapping[Terms, Fraction]
"""The kWh bid under each package. For a break-even price, any figures in proportion to them will do."""


def break_even(terms: Terms) -> Fraction | None:
    """Below its floor or fixed price a member is paid more than the market pays for it."""
    return None if terms.package == "direct" else terms.price


def margin_yuan(energies: Energies, price: Fraction) -> Fraction:
    priced = ((terms, kwh) for terms, kwh in energies.items() if not terms.lacks_price)
    return sum((kwh * (price - terms.member_price(price)) for terms, kwh in priced), Fraction(0))


def pool_break_even(energies: Energies) -> Fraction | None:
    """The lowest price at which the operator loses nothing. The margin never falls, and bends only at floors."""
    corners = sorted({price for terms in energies if (price := break_even(terms)) is not None})
    if not corners:
        return None
    low, high = 0, len(corners) - 1  # the margin is at most 0 at the lowest corner, and at least 0 at the highest
    if margin_yuan(energies, corners[low]) >= 0:
        return corners[low]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if margin_yuan(energies, corners[middle]) >= 0 else (middle, high)
    below = margin_yuan(energies, corners[low])
    above = margin_yuan(energies, corners[high])
    return corners[low] + (corners[high] - corners[low]) * -below / (above - below)


def below_break_even(price: Exact, even: Fraction | None, row: int, column: str) -> list[Finding]:
    if even is None or price >= even:
        return []
    cause = msg("Below {even}, the members' contracts cost more than the market pays", even=plain(even, 2))
    return [warning("below-break-even", cause, row, column)]
