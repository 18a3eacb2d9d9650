"""The market's side: clearing, demand, and who bears the cost."""

from vpp_desk.markets.shanxi_response.calculators.allocation import ALLOCATION
from vpp_desk.markets.shanxi_response.calculators.clearing import CLEARING
from vpp_desk.markets.shanxi_response.calculators.demand import DOWN_DEMAND, UP_DEMAND

CALCULATORS = (CLEARING, UP_DEMAND, DOWN_DEMAND, ALLOCATION)
