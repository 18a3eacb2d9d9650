"""Day-ahead bids for Sichuan that maximise the pool's expected net pay. docs/advice.md has the method."""

from vpp_desk.markets.sichuan.advice.advisers import ADVISERS, advise_day

__all__ = ["ADVISERS", "advise_day"]
