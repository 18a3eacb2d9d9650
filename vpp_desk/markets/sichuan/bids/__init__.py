"""Sichuan's two rounds of bidding, its emergency calls and its paper forms."""

from vpp_desk.markets.sichuan.bids.day_ahead_round import DayAheadRound
from vpp_desk.markets.sichuan.bids.emergency_round import EmergencyRound
from vpp_desk.markets.sichuan.bids.forms import application, package_sheet
from vpp_desk.markets.sichuan.bids.reserve_round import ReserveRound

ROUNDS = (DayAheadRound(), ReserveRound(), EmergencyRound())
FORMS = (application, package_sheet)
