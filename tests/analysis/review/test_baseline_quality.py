from datetime import date

import numpy as np
import pytest

from vpp_desk.analysis.review.baseline_quality import replay
from vpp_desk.core.curves import LOAD_SCALE, curve
from vpp_desk.core.portfolio_tables import EXCLUDED_DAYS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.interface.market import Baselines

DAYS = [date(2026, 7, day) for day in range(1, 7)]


class FlatBaseline:
    id = "sichuan"

    def __init__(self, kw):
        self.kw = kw

    def baselines(self, source, day, accounts):
        shape = (len(accounts), 96)
        return Baselines(accounts, np.full(shape, (self.kw or 0) * LOAD_SCALE), np.full(shape, self.kw is not None))


def quality(baseline_kw, loads_kw, responded=None, source=None):
    source = source or MemorySource()
    for day, kw in zip(DAYS, loads_kw, strict=True):
        source.add_load("a", day, curve([0] * 56 + [kw] * 8 + [0] * 32))
    return replay(FlatBaseline(baseline_kw), source, ["a"], DAYS, [14, 15], responded or {})[0]


@pytest.mark.parametrize(("baseline", "flagged"), [(120, False), (121, True), (80, False), (79, True)])
def test_only_an_error_above_a_fifth_is_flagged(baseline, flagged):
    found = quality(baseline, [100] * 6)
    assert found.bias == pytest.approx((baseline - 100) / 100)
    assert found.is_unreliable is flagged


def test_errors_that_cancel_leave_no_bias_and_are_still_flagged():
    found = quality(100, [70, 130] * 3)
    assert (found.bias, found.rrmse, found.is_unreliable) == (0, pytest.approx(0.3), True)


def test_response_days_excluded_days_and_gaps_are_left_out():
    source = MemorySource().add(EXCLUDED_DAYS, {"account": "a", "day": DAYS[1], "reason": "outage"})
    found = quality(100, [1, 1, None, 100, 100, 50], {DAYS[0]: {"a"}}, source)
    assert (found.days, found.worst_day) == (3, DAYS[5])
    assert found.rrmse > 0.2 and not found.is_judged and not found.is_unreliable


def test_an_exporter_is_measured_by_the_size_of_its_load():
    assert quality(-110, [-100] * 6).rrmse == pytest.approx(0.1)


def test_no_baseline_and_no_load_give_no_figure():
    assert quality(None, [100] * 6).days == 0
    assert quality(10, [0] * 6).rrmse is None
