"""Generated portfolios: the demo's, and the one event of a what-if."""

from vpp_desk.markets.mengxi.demo.portfolio import demo
from vpp_desk.markets.mengxi.demo.sketch import sketch

__all__ = ["demo", "sketch"]
