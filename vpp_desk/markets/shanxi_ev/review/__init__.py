"""Baseline against actual: a day's intervals, scores and chart, and the month's statistics."""

from vpp_desk.markets.shanxi_ev.review.charts import chart
from vpp_desk.markets.shanxi_ev.review.intervals import account_intervals, performance, pool_intervals
from vpp_desk.markets.shanxi_ev.review.statistics import statistics

__all__ = ["account_intervals", "chart", "performance", "pool_intervals", "statistics"]
