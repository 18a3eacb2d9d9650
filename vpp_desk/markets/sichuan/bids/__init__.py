"""Sichuan's two rounds of bidding, its emergency calls and its paper forms."""

from vpp_desk.markets.sichuan.bids.annexes import application, package_sheet
from vpp_desk.markets.sichuan.bids.day_ahead import DayAheadRound
from vpp_desk.markets.sichuan.bids.emergency_calls import EmergencyRound
from vpp_desk.markets.sichuan.bids.monthly_reserve import ReserveRound

ROUNDS = (DayAheadRound(), ReserveRound(), EmergencyRound())
FORMS = (application, package_sheet)
