"""The demo's Shanxi reserve portfolio, and the one-period portfolio of a what-if."""

from vpp_desk.markets.shanxi_reserve.demo.portfolio import demo
from vpp_desk.markets.shanxi_reserve.demo.sketch import sketch

__all__ = ["demo", "sketch"]
