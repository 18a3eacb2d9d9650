"""The load that a winner must keep to in an hour (§8.2.2)."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from vpp_desk.core.columns import HOUR, Row
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import plain
from vpp_desk.markets.sichuan.bids.limits import Bidder
from vpp_desk.markets.sichuan.bids.sheet import kw_text


def _at_most(kw: Fraction) -> str:
    """Rounded down, so that keeping to the figure keeps to the rule."""
    return kw_text(Fraction(floor(kw * 10), 10))


def target_line(bidder: Bidder, result: Row, price: Decimal, full_pay: Fraction) -> str:
    hour = result["hour"]
    award = Fraction(result["award_kw"])
    average = bidder.baseline_avg[hour]
    maximum = bidder.baseline_max[hour]
    if result.get("baseline_avg_kw") is not None and result.get("baseline_max_kw") is not None:
        average = Fraction(result["baseline_avg_kw"])
        maximum = Fraction(result["baseline_max_kw"])
    won = tr(
        "{hour}: cut {award} kW (cleared at {price} yuan/kWh).",
        hour=HOUR.shown(hour),
        award=kw_text(award),
        price=plain(price),
    )
    if average is None or maximum is None:
        return won + tr(" Take the baseline from the exchange's platform.")
    limits = tr(
        " Average at most {average} kW; never above {maximum} kW.",
        average=_at_most(average - award),
        maximum=_at_most(maximum),
    )
    if bidder.public:
        lowest = Fraction(ceil((average - award * full_pay) * 10), 10)
        limits += tr(
            " Keep the average at {lowest} kW or more, since cutting further is charged.", lowest=kw_text(lowest)
        )
    return won + limits
