"""Baseline against actual load: who delivered, and what falling short cost."""

from vpp_desk.markets.sichuan.review.charts import account_chart, pool_chart
from vpp_desk.markets.sichuan.review.intervals import account_intervals, pool_intervals
from vpp_desk.markets.sichuan.review.performance import performances

__all__ = ["account_chart", "account_intervals", "performances", "pool_chart", "pool_intervals"]
