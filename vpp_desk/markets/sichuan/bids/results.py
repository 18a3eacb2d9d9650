"""The exchange's result for either round: a row for each account and hour that was bid."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from decimal import Decimal

from vpp_desk.core.columns import ACCOUNT, HOUR, Choice, Column, Kind, Row, kilowatts, price
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.markets.common.words import MEMBER
from vpp_desk.markets.interface.bidding import Entry
from vpp_desk.markets.sichuan.bids.sheet import BID_KW, HourlySheet, above_cap

_AWARD = kilowatts(
    "award_kw", "中标容量", "Award", synonyms=("中标响应容量", "出清容量", "备用容量", "中标备用容量", "reserve_kw")
)
_PRICE_NAMES = ("出清价", "响应价格", "日前出清价格", "备用价格", "备用容量价格", "reserve_price")
_UNDECIDED = Column(
    "undecided",
    "其余未填的行",
    "Rows still blank",
    Kind.CHOICE,
    choices=(Choice("won", "全部中标", "All won"), Choice("lost", "均未中标", "All lost")),
)
_TIED = msg(
    "This bid is at the clearing price, where the time of bidding decides. "
    "Enter its award, or choose under “Rows still blank”."
)


def result_entry(sheet: HourlySheet, bids: Sequence[Row], more: Sequence[Column] = ()) -> Entry:
    """The awards start blank: a result that nobody has entered is not a result of 0."""
    typed = (
        _AWARD,
        price("clearing_price", "出清价格", "Clearing price", sheet.price_unit, synonyms=_PRICE_NAMES),
        *more,
    )
    columns = (ACCOUNT, MEMBER, HOUR, BID_KW, replace(sheet.price_column, synonyms=()), *typed)
    rows = [{column.id: row.get(column.id) for column in columns} for row in sheet.by_hour(bids)]
    return Entry(columns, rows, frozenset(column.id for column in typed), ("account", "hour"))


def shortcut_columns(sheet: HourlySheet) -> list[Column]:
    cap = Decimal(plain(sheet.cap))
    prices = (price(f"price_{h}", f"{h}-{h + 1}时出清价", f"Price {h}-{h + 1}h", "", high=cap) for h in sheet.hours)
    return [*prices, _UNDECIDED]


def filled(results: Sequence[Row], shortcut: Row) -> list[Row]:
    """A bid below the clearing price won and one above it lost. At the price itself time decided, so the user says."""
    rows = [dict(row) for row in results]
    for row in rows:
        if (cleared := shortcut.get(f"price_{row['hour']}")) is not None:
            if row["price"] != cleared:
                row["award_kw"] = row["bid_kw"] if row["price"] < cleared else Decimal(0)
            elif row["clearing_price"] not in (None, cleared):
                row["award_kw"] = None  # it followed from a price that has now been corrected
            row["clearing_price"] = cleared
        if row["award_kw"] is None and shortcut.get(_UNDECIDED.id):
            row["award_kw"] = row["bid_kw"] if shortcut[_UNDECIDED.id] == "won" else Decimal(0)
    return rows


def clearing_prices(
    sheet: HourlySheet, results: Sequence[Row], auction_of: Callable[[Row], Hashable]
) -> dict[Hashable, Decimal]:
    """Each auction's one price, which need be given in only one of its rows. Refuses a result that cannot be meant."""
    prices: dict[Hashable, Decimal] = {}
    findings = []
    for position, row in enumerate(results, 1):
        given = row.get("clearing_price")
        if row.get("award_kw") is None:
            cause = (
                _TIED
                if given is not None and given == row.get("price")
                else msg("Enter the award, or 0 if the bid lost")
            )
            findings.append(error("required", cause, position, "award_kw"))
        if given is not None and given > sheet.cap:
            findings.append(error("price-cap", above_cap(given, sheet.cap), position, "clearing_price"))
        elif given is not None and (known := prices.setdefault(auction_of(row), given)) != given:
            cause = msg("An hour has one clearing price, and another row gives {price}", price=plain(known))
            findings.append(error("two-prices", cause, position, "clearing_price"))
    unpriced = {
        auction_of(row): position
        for position, row in reversed(list(enumerate(results, 1)))
        if row.get("award_kw") and row.get("clearing_price") is None
    }
    for auction in unpriced.keys() - prices.keys():
        findings.append(error("required", msg("Enter this hour's clearing price"), unpriced[auction], "clearing_price"))
    if findings:
        raise Refused(*sorted(findings, key=lambda finding: finding.row or 0))
    return prices
