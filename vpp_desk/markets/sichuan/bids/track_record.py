"""How each account did in its latest day-ahead events."""

from datetime import date, timedelta
from fractions import Fraction

from vpp_desk.core.clock import add_months, first_day, last_day, month_of
from vpp_desk.core.source import Source
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.settlement import SichuanSettlement
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS

_MONTHS_SEARCHED = 12
_MONTHS_USED = 3


def track_records(source: Source, day: date) -> dict[str, tuple[int, Fraction]]:
    """Event days with a known outcome up to D−2, and the share of the awards that counted as delivered."""
    last = day - timedelta(2)
    events = source.read(EVENTS, first_day(add_months(month_of(day), -_MONTHS_SEARCHED)), last, only=("day",))
    totals: dict[str, list[int]] = {}
    for month in sorted({text[:7] for text in events["day"]})[-_MONTHS_USED:]:
        for each in SichuanSettlement(source, month).performance():
            if each.day <= last and each.awarded_wh and each.delivered_wh is not None:
                total = totals.setdefault(each.account, [0, 0, 0])
                total[0] += 1
                total[1] += each.delivered_wh
                total[2] += each.awarded_wh
    return {account: (days, Fraction(delivered, awarded)) for account, (days, delivered, awarded) in totals.items()}


def usual_bids_kw(source: Source, before: date) -> dict[str, Fraction]:
    """Each account's mean day-ahead bid in the latest month that has any, over the hours that it bid."""
    events = source.read(EVENTS, last=before - timedelta(1), only=("day",))
    for month in sorted({text[:7] for text in events["day"]}, reverse=True)[:_MONTHS_USED]:
        awards = source.read(AWARDS, first_day(month), last_day(month), only=("account", "bid_kw"))
        bids: dict[str, list[int]] = {}
        for account, stored in zip(awards["account"], awards["bid_kw"], strict=True):
            if stored:
                bids.setdefault(account, []).append(stored)
        if bids:
            return {account: Fraction(sum(own), len(own) * KW_SCALE) for account, own in bids.items()}
    return {}
