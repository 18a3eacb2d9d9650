"""Answering an invitation, from the bids to the result (Art. 13–16, 19–22)."""

from vpp_desk.markets.mengxi.bids.rounds import ROUNDS

__all__ = ["ROUNDS"]
