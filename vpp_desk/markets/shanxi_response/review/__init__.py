"""Who delivered and who strayed, quarter hour by quarter hour."""

from vpp_desk.markets.shanxi_response.review.charts import day_chart
from vpp_desk.markets.shanxi_response.review.intervals import day_intervals
from vpp_desk.markets.shanxi_response.review.performance import day_performance
from vpp_desk.markets.shanxi_response.review.statistics import statistics
from vpp_desk.markets.shanxi_response.review.verdicts import member_verdict, pool_verdict, window_outcome

__all__ = [
    "day_chart",
    "day_intervals",
    "day_performance",
    "member_verdict",
    "pool_verdict",
    "statistics",
    "window_outcome",
]
