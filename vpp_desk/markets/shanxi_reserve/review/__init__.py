"""What was instructed against what was delivered. Dispatch measures only the whole, so an account shows its part."""

from vpp_desk.markets.shanxi_reserve.review.charts import day_chart
from vpp_desk.markets.shanxi_reserve.review.intervals import day_intervals, slot_verdict
from vpp_desk.markets.shanxi_reserve.review.performance import day_performance
from vpp_desk.markets.shanxi_reserve.review.statistics import statistics

__all__ = ["day_chart", "day_intervals", "day_performance", "slot_verdict", "statistics"]
