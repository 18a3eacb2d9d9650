"""Generated portfolios: the demo's, and the one day of a what-if."""

from vpp_desk.markets.shanxi_ev.demo.portfolio import demo
from vpp_desk.markets.shanxi_ev.demo.sketch import sketch

__all__ = ["demo", "sketch"]
