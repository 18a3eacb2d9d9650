"""The baseline (§7)."""

from vpp_desk.markets.sichuan.baseline.own import HourlyBaselines, baselines, hourly

__all__ = ["HourlyBaselines", "baselines", "hourly"]
