"""The one wizard that runs every market's rounds of bidding."""
