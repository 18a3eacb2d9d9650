"""Comparing ledgers: ours with the exchange's statement, and a closed month with what it would be today."""
