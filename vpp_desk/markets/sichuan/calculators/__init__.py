"""The clearing simulators and the funding calculator."""

from vpp_desk.markets.sichuan.calculators.funding import FUNDING
from vpp_desk.markets.sichuan.calculators.simulators import DAY_AHEAD_CLEARING, RESERVE_CLEARING

CALCULATORS = (DAY_AHEAD_CLEARING, RESERVE_CLEARING, FUNDING)
