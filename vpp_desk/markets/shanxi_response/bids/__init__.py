"""The four stages of trading (Art. 19–24)."""

from vpp_desk.markets.shanxi_response.bids.limits import Opening, stepped
from vpp_desk.markets.shanxi_response.bids.rounds import ROUNDS
from vpp_desk.markets.shanxi_response.bids.sheet import StageSheet, WindowBid

__all__ = ["ROUNDS", "Opening", "StageSheet", "WindowBid", "stepped"]
