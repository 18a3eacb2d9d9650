"""Settling under other terms, prices or readings. Every figure comes from `Market.settle`."""
