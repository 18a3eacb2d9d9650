"""The monthly listing and the day-ahead round (§2.2.2)."""

from vpp_desk.markets.shanxi_ev.bids.day_ahead_round import DayAheadRound
from vpp_desk.markets.shanxi_ev.bids.listing_round import ListingRound

ROUNDS = (DayAheadRound(), ListingRound())
