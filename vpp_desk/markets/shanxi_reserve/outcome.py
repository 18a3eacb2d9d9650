"""A day's result: entering it, and telling the members."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from vpp_desk.core.columns import Column, Row, price
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg, tr
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.combinations import Combination, part_kw
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.common.notices import member_notices
from vpp_desk.markets.common.price_cap import cap_error
from vpp_desk.markets.interface.bidding import Entry, Notice
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, BID, BID_PRICE, PERIOD, UPPER
from vpp_desk.markets.shanxi_reserve.terms import PRICE_UNIT, Period

SPAN = Column("span", "时间范围", "Hours")
_TYPED = tuple(AWARDS.by_id[name] for name in ("price", "cleared_mw", "forced_mw", "regulating"))


def shortcut(periods: Mapping[int, Period]) -> list[Column]:
    return [
        price(f"price_{hour}", f"{each.name} 出清价", f"Price, {each.name}", PRICE_UNIT)
        for hour, each in periods.items()
    ]


def entry(bids: Sequence[Row]) -> Entry:
    """Every period: one that offered nothing can still be forced, and earns pay for surplus capacity."""
    given = (PERIOD, SPAN, BID, BID_PRICE)
    blank = {column.id: column.typed(None) for column in _TYPED}
    rows = [
        {
            **{column.id: row[column.id] for column in (*given, UPPER)},
            **blank,
            "cleared_mw": None if row["bid_mw"] else Decimal(0),
        }
        for row in bids
    ]
    return Entry((*given, *_TYPED, UPPER), rows, frozenset(blank), (PERIOD.id,))


def filled(results: Sequence[Row], prices: Row) -> Iterator[Row]:
    """A bid at exactly the marginal price shares with its equals, so its award has to be typed."""
    for row in results:
        if (marginal := prices.get(f"price_{row['period']}")) is None:
            yield row
        elif row["bid_price"] == marginal:
            yield row | {"price": marginal}
        else:
            wins = row["bid_price"] < marginal and not row["regulating"]
            yield row | {"price": marginal, "cleared_mw": row["bid_mw"] if wins else Decimal(0)}


def records(day: date, periods: Mapping[int, Period], results: Sequence[Row]) -> Records:
    faults: list[Finding] = []
    for position, row in enumerate(results, 1):
        faults += cap_error(row["price"], periods[row["period"]].price_cap, position, "price")
        if row["cleared_mw"] > row["bid_mw"]:
            cause = msg("Above the {bid} that was bid; enter any more as forced (Art. 38)", bid=in_mw(row["bid_mw"]))
            faults.append(error("award-above-bid", cause, position, "cleared_mw"))
    if faults:
        raise Refused(*faults)
    return Records.of(AWARDS, [{name: row.get(name) for name in AWARDS.by_id} | {"day": day} for row in results])


def notices(source: Source, day: date, combination: Combination, results: Sequence[Row]) -> list[Notice]:
    lines: dict[str, list[str]] = defaultdict(list)
    for row in results:
        if won := (row["cleared_mw"] or 0) + (row["forced_mw"] or 0):
            for account, kw in zip(combination.accounts, part_kw(combination.up, won), strict=True):
                lines[account].append(
                    tr("{account}, {when}: hold {kw} kW in reserve", account=account, when=row["span"], kw=kw)
                )
    closing = tr("Please follow dispatch's instructions promptly: a shortfall cancels the period's pay for everyone.")
    return member_notices(source, lines, tr("We have won up reserve for {day}.", day=day), closing)
