"""The demo's Shanxi power response portfolio, and the one-window portfolio of a what-if."""

from vpp_desk.markets.shanxi_response.demo.portfolio import demo
from vpp_desk.markets.shanxi_response.demo.sketch import sketch

__all__ = ["demo", "sketch"]
