"""The market's calculators."""

from vpp_desk.markets.mengxi.calculators.clearing import CLEARING
from vpp_desk.markets.mengxi.calculators.recovery import RECOVERY
from vpp_desk.markets.mengxi.calculators.thresholds import THRESHOLDS

CALCULATORS = (CLEARING, RECOVERY, THRESHOLDS)
