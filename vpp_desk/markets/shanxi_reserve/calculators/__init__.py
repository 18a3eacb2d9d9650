"""The market's side: clearing, demand, the limit left for the spot markets, and who bears the cost."""

from vpp_desk.markets.shanxi_reserve.calculators.allocation import ALLOCATION
from vpp_desk.markets.shanxi_reserve.calculators.clearing import CLEARING
from vpp_desk.markets.shanxi_reserve.calculators.demand import DEMAND
from vpp_desk.markets.shanxi_reserve.calculators.spot_limit import SPOT_LIMIT

CALCULATORS = (CLEARING, DEMAND, SPOT_LIMIT, ALLOCATION)
