"""The market's calculators."""

from vpp_desk.markets.shanxi_ev.calculators.clearing import MATCHING
from vpp_desk.markets.shanxi_ev.calculators.slot_bills import SLOT_BILLS

CALCULATORS = (MATCHING, SLOT_BILLS)
