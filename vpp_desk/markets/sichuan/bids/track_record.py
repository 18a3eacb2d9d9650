"""What each account bid, and how much it delivered, in its latest day-ahead events."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, last_day, month_of
from vpp_desk.core.money import rounded
from vpp_desk.core.source import Source
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.settlement import SichuanSettlement
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS

_MONTHS_SEARCHED = 12
_MONTHS_USED = 3


@dataclass
class TrackRecord:
    """An account's totals over the event days whose outcome is known."""

    days: int = 0
    awarded_wh: int = 0
    delivered_wh: int = 0

    @property
    def delivered_pct(self) -> Decimal:
        """How much of the awards counted as delivered, to a whole percent."""
        return rounded(Fraction(self.delivered_wh, self.awarded_wh) * 100, 0)


def track_records(source: Source, day: date) -> dict[str, TrackRecord]:
    """By account, over the last three months with events, up to D−2."""
    first = first_day(add_months(month_of(day), -_MONTHS_SEARCHED))
    last = day - timedelta(2)
    records: dict[str, TrackRecord] = defaultdict(TrackRecord)
    for month in _latest_months_with_events(source, first, last):
        for outcome in SichuanSettlement(source, month).performance():
            if outcome.day <= last and outcome.awarded_wh and outcome.delivered_wh is not None:
                record = records[outcome.account]
                record.days += 1
                record.awarded_wh += outcome.awarded_wh
                record.delivered_wh += outcome.delivered_wh
    return dict(records)


def usual_bids_kw(source: Source, before: date) -> dict[str, Fraction]:
    """Each account's mean day-ahead bid over the hours that it bid, in the latest month that has any bids."""
    for month in reversed(_latest_months_with_events(source, None, before - timedelta(1))):
        awards = source.read(AWARDS, first_day(month), last_day(month), only=("account", "bid_kw"))
        stored_bids: dict[str, list[int]] = {}
        for account, stored_bid in zip(awards["account"], awards["bid_kw"], strict=True):
            if stored_bid:
                stored_bids.setdefault(account, []).append(stored_bid)
        if stored_bids:
            return {account: Fraction(sum(own), len(own) * KW_SCALE) for account, own in stored_bids.items()}
    return {}


def _latest_months_with_events(source: Source, first: date | None, last: date) -> list[str]:
    """At most three, the oldest first."""
    stored_days = source.read(EVENTS, first, last, only=("day",))["day"]
    months = {month_of(date.fromisoformat(day)) for day in stored_days}
    return sorted(months)[-_MONTHS_USED:]
