"""Baseline against actual: an event day's intervals, scores and chart, and the month's statistics."""

from vpp_desk.markets.mengxi.review.charts import chart
from vpp_desk.markets.mengxi.review.intervals import account_intervals, performance, pool_intervals
from vpp_desk.markets.mengxi.review.statistics import statistics

__all__ = ["account_intervals", "chart", "performance", "pool_intervals", "statistics"]
