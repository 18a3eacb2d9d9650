"""The awards in force: as published, less cancellations and reductions (Art. 17)."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from vpp_desk.core.money import apportion
from vpp_desk.core.source import Source
from vpp_desk.markets.common.stored import rows_by_day
from vpp_desk.markets.mengxi.tables import AWARDS, PRICES, REDUCTIONS
from vpp_desk.markets.mengxi.terms import DAY_AHEAD


class Award(NamedTuple):
    """One account-hour, in the tables' stored units."""

    hour: int
    account: str
    stage: str
    award: int
    price: int | None
    published: int


def awards_in_force(source: Source, first: date, last: date) -> dict[date, list[Award]]:
    """Those above 0, by hour and then account. A day that was wholly cancelled is absent."""
    published = source.read(AWARDS, first, last, ("day", "hour", "account", "stage", "award_kw", "spot_price"))
    cuts = rows_by_day(source.read(REDUCTIONS, first, last, ("day", "hour", "account", "remaining_kw")))
    hourly = rows_by_day(source.read(PRICES, first, last, ("day", "hour", "hour_price")))
    days = {}
    for day, rows in rows_by_day(published).items():
        prices: dict[int, int] = dict(hourly.get(day, ()))
        awards = [
            Award(hour, account, stage, award, prices.get(hour) if price is None else price, award)
            for hour, account, stage, award, price in rows
            if award
        ]
        if awards := _reduced(awards, cuts[day]) if day in cuts else awards:
            days[day] = awards
    return days


def _reduced(awards: list[Award], cuts: list[tuple]) -> list[Award]:
    """An account's own reduction comes first; then a cut of the whole hour bounds the total.

    Only day-ahead awards are touched: an account whose award was cancelled may win the same hour again intraday.
    """
    remaining = {(hour, account): left for hour, account, left in cuts}
    left = [
        min(each.award, remaining.get((each.hour, each.account), each.award)) if each.stage == DAY_AHEAD else each.award
        for each in awards
    ]
    day_ahead = defaultdict(list)
    for index, each in enumerate(awards):
        if each.stage == DAY_AHEAD and (each.hour, "") in remaining:
            day_ahead[each.hour].append(index)
    for hour, indexes in day_ahead.items():
        weights = [left[index] for index in indexes]
        if remaining[hour, ""] < sum(weights):
            for index, share in zip(indexes, apportion(remaining[hour, ""], weights), strict=True):
                left[index] = share
    return [each._replace(award=award) for each, award in zip(awards, left, strict=True) if award]
