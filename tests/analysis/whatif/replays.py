"""Replays of a portfolio's months."""

from vpp_desk.analysis.whatif.replay import Replay
from vpp_desk.markets import market
from vpp_desk.services.settlement.settling import settle


def replay_of(portfolio, market_id, *months):
    return Replay(market(market_id), [settle(portfolio, market_id, month) for month in months])
