"""Advice for a day's recorded events, without a bid being opened."""

from datetime import date

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.markets import market
from vpp_desk.markets.interface.advice import DayAdvice
from vpp_desk.store.portfolio import Portfolio


def advise_day(portfolio: Portfolio, market_id: str, day: date, stance: str = "balanced") -> DayAdvice:
    advising = market(market_id).day_adviser
    if advising is None:
        raise Refused(msg("{market} has no advice by account and hour", market=market(market_id).title))
    return advising(portfolio.source(), day, stance)
