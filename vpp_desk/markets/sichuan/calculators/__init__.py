"""The clearing simulators and the funding calculator."""

from vpp_desk.markets.sichuan.calculators.clearing import DAY_AHEAD_CLEARING, RESERVE_CLEARING
from vpp_desk.markets.sichuan.calculators.funding import FUNDING

CALCULATORS = (DAY_AHEAD_CLEARING, RESERVE_CLEARING, FUNDING)
