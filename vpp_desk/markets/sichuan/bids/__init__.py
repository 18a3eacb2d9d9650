"""Sichuan's two rounds of bidding, its emergency calls, its calculators and its paper forms."""

from vpp_desk.markets.sichuan.bids.annexes import application, package_sheet
from vpp_desk.markets.sichuan.bids.day_ahead import DayAheadRound
from vpp_desk.markets.sichuan.bids.emergency_calls import EmergencyRound
from vpp_desk.markets.sichuan.bids.funding import FUNDING
from vpp_desk.markets.sichuan.bids.monthly_reserve import ReserveRound
from vpp_desk.markets.sichuan.bids.simulators import DAY_AHEAD_CLEARING, RESERVE_CLEARING

ROUNDS = (DayAheadRound(), ReserveRound(), EmergencyRound())
CALCULATORS = (DAY_AHEAD_CLEARING, RESERVE_CLEARING, FUNDING)
FORMS = (application, package_sheet)
