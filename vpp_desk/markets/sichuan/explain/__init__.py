"""Explanations. Every figure is read from the month as it was settled; nothing here works out an amount anew."""

from vpp_desk.markets.sichuan.explain.lines import Explainer

__all__ = ["Explainer"]
