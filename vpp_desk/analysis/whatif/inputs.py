"""What a what-if asks for, in a market's own words and units, and where it starts."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal

from vpp_desk.core.columns import Column, Row, kilowatts, price
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Market

AWARD = kilowatts("award_kw", "中标容量", "Award", required=True)
DELIVERED = kilowatts("delivered_kw", "实际响应", "Delivered", required=True)


_MONTHLY_TERMS = ("operator_reserve_pct", "operator_reserve_charge_pct")


def market_price(market: Market) -> Column:
    return price("market_price", "市场价格", "Market price", market.price_unit, required=True)


def event_terms(market: Market) -> list[Column]:
    """The terms that bear on one event. The shares of a monthly reserve do not."""
    columns = [each for each in market.contract_columns if each.id not in _MONTHLY_TERMS]
    return [replace(each, required=each.required or each.id == "price") for each in columns]


def example_terms(market: Market) -> Row:
    """Terms under the market's first package, from which a what-if starts."""
    package = market.packages[0]
    # A floor lies below the market's price. The price that a dividend is reckoned from lies above it.
    times_market_price = Decimal("0.4") if package == "floor_share" else Decimal(3)
    terms = {
        "package": package,
        "price": market.example_price * times_market_price,
        "member_gain_pct": Decimal(80),
        "member_charge_pct": Decimal(60),
        "network_price": market.example_price,
    }
    return {column.id: terms.get(column.id) for column in event_terms(market)}


def above_cap(
    market: Market, source: Source, day: date, value: Decimal | None, column: str, row: int | None = None
) -> list[Finding]:
    cap = market.price_cap(source, day)
    if value is None or cap is None or value <= cap:
        return []
    cause = msg("{price} is above the market's cap of {cap}", price=plain(value), cap=plain(cap))
    return [error("price-above-cap", cause, row, column)]


def refuse_above_cap(market: Market, source: Source, day: date, prices: Mapping[str, Decimal | None]) -> None:
    """`prices` are by the id of the column that each was typed into."""
    problems = []
    for column, value in prices.items():
        problems += above_cap(market, source, day, value, column)
    if problems:
        raise Refused(*problems)
