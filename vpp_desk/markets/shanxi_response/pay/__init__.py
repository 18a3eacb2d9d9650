"""The money, article by article.

`rules` holds the figures that apply to one window. `window` judges the operator as a whole and works out what the
market pays and charges (Art. 28–31). `shares` divides that among the members. `day` adds up a day's windows, and
`month` reads what they all need.
"""

from vpp_desk.markets.shanxi_response.pay.day import AwardDay
from vpp_desk.markets.shanxi_response.pay.month import Month
from vpp_desk.markets.shanxi_response.pay.rules import WindowRules
from vpp_desk.markets.shanxi_response.pay.shares import MemberSlot, Shares
from vpp_desk.markets.shanxi_response.pay.window import Slot, Window

__all__ = ["AwardDay", "MemberSlot", "Month", "Shares", "Slot", "Window", "WindowRules"]
