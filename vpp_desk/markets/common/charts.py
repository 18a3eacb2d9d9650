"""Exact figures as a chart's curves."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS


def drawn(values: Mapping[int, Fraction]) -> np.ndarray:
    """A curve for a chart from values by slot. A slot that has no value is a gap."""
    return np.array([float(values.get(slot, np.nan)) for slot in range(SLOTS)])
