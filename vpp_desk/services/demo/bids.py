"""Past bids for the demo, made the way a user makes them."""

from datetime import date, datetime, time, timedelta

from vpp_desk.core.findings import errors_in
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.market import Market
from vpp_desk.services.bids import awarding, drafting, submitting
from vpp_desk.store.portfolio import Portfolio

_HOUR = timedelta(hours=1)


def add_past_bids(portfolio: Portfolio, market: Market, today: date) -> None:
    now = datetime.combine(today, time())
    for round in market.rounds:
        if past := round.demo_bid(portfolio.source(), now):
            bid = drafting.start(portfolio, round, past.demand)
            bid.rows = entries.overlay(bid.sheet.entry, bid.rows, past.bids).rows
            closed = bid.sheet.deadline or now
            if errors_in(bid.sheet.check(bid.rows)):
                continue  # the day's figures are random, and the demo can do without its bid
            submitting.submit(portfolio, bid, closed - _HOUR)
            assert bid.result_entry
            bid.results = entries.overlay(bid.result_entry, bid.results, past.results).rows
            awarding.record_result(portfolio, bid, closed + _HOUR)
