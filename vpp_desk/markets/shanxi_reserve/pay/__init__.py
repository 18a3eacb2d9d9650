"""The money, article by article.

`dispatch` measures how the instructions were followed, and finds the periods that this cancels (Art. 49–50).
`month` counts those towards voiding the month (Art. 50). `period` works out one period's pay and divides it among the
members (Art. 41–45), and `day` adds up a day's periods (Art. 42).
"""

from vpp_desk.markets.shanxi_reserve.pay.day import ReserveDay, reserve_days
from vpp_desk.markets.shanxi_reserve.pay.dispatch import Dispatch, DispatchRecord
from vpp_desk.markets.shanxi_reserve.pay.month import Award, Monitoring
from vpp_desk.markets.shanxi_reserve.pay.period import PeriodPay

__all__ = ["Award", "Dispatch", "DispatchRecord", "Monitoring", "PeriodPay", "ReserveDay", "reserve_days"]
