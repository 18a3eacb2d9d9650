"""The bids page: rounds, saved bids and the market's tables."""
