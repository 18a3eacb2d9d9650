"""The demo's data, and the sketch of a what-if."""

from vpp_desk.markets.sichuan.demo.portfolio import demo
from vpp_desk.markets.sichuan.demo.sketch import sketch

__all__ = ["demo", "sketch"]
