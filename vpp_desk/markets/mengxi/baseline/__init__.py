"""Hourly baselines (Annex 2)."""

from vpp_desk.markets.mengxi.baseline.sampling import baselines

__all__ = ["baselines"]
