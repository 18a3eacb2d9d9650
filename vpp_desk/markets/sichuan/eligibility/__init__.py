"""Who may take part, and what an account may bid (§2, §4.4, §6)."""

from vpp_desk.markets.sichuan.eligibility.accounts import bid_limit_share, check_terms, eligibility
from vpp_desk.markets.sichuan.eligibility.recorded_bids import check_day_ahead_bids, check_reserve_bids

__all__ = ["bid_limit_share", "check_day_ahead_bids", "check_reserve_bids", "check_terms", "eligibility"]
