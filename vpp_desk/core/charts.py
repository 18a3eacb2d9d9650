"""What a day's chart shows, without saying how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from vpp_desk.core.i18n import Words


class Role(Enum):
    ACTUAL = auto()
    BASELINE = auto()  # our own
    PUBLISHED = auto()  # the grid's baseline, where entered
    TARGET = auto()  # what delivers the award, or the pass mark
    CEILING = auto()  # the baseline maximum
    BAND = auto()  # one edge of a tolerance band
    SAMPLE = auto()  # a day that the baseline used
    DROPPED = auto()  # a day that it passed over; the label says why


@dataclass(frozen=True)
class Series:
    label: Words
    role: Role
    values: np.ndarray  # 96 floats, NaN for a gap


@dataclass(frozen=True)
class DayChart:
    title: Words
    unit: str
    series: Sequence[Series]
    event_slots: Sequence[int] = ()
    fitted_slots: Sequence[int] = ()
    raises_load: Sequence[int] = ()  # event slots in which delivery lies above the baseline, not below it
