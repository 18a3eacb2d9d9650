"""Reconciling with the exchange, and closing the month: two tabs of the settlement page."""
