"""What a what-if asks for, in a market's own words and units, and where it starts."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from vpp_desk.core.columns import Column, Row, kilowatts, price
from vpp_desk.core.findings import Finding, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Market

AWARD = kilowatts("award_kw", "中标容量", "Award", required=True)
DELIVERED = kilowatts("delivered_kw", "实际响应", "Delivered", required=True)


def market_price(market: Market) -> Column:
    return price("market_price", "市场价格", "Market price", market.price_unit, required=True)


def event_terms(market: Market) -> list[Column]:
    """The terms that bear on one event; the shares of a monthly reserve do not."""
    columns = (each for each in market.contract_columns if not each.id.startswith("operator_reserve"))
    return [replace(each, required=each.required or each.id == "price") for each in columns]


def example_terms(market: Market) -> Row:
    """A floor lies below the market's price; the price that a dividend is reckoned from lies above it."""
    package = market.packages[0]
    typical = market.example_price
    terms = {
        "package": package,
        "price": typical * (Decimal("0.4") if package == "floor_share" else 3),
        "member_gain_pct": Decimal(80),
        "member_charge_pct": Decimal(60),
        "network_price": typical,
    }
    return {each.id: terms.get(each.id) for each in event_terms(market)}


def above_cap(
    market: Market, source: Source, day: date, value: Decimal | None, column: str, row: int | None = None
) -> list[Finding]:
    cap = market.price_cap(source, day)
    if value is None or cap is None or value <= cap:
        return []
    cause = msg("{price} is above the market's cap of {cap}", price=plain(value), cap=plain(cap))
    return [error("price-above-cap", cause, row, column)]
