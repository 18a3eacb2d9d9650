import numpy as np

from vpp_desk.core.charts import Area, DayChart, Role, Series


def series(role, *first):
    return Series("", role, np.array([*first, *[np.nan] * (96 - len(first))], dtype=float))


def test_delivery_lies_below_the_baseline_unless_the_slot_raises_load():
    both = [series(Role.ACTUAL, 7, 12, 12, np.nan, 7), series(Role.BASELINE, 10, 10, 10, 10, 10)]
    chart = DayChart("", "kW", both, event_slots=[0, 1, 2, 3], raises_load=[2])
    assert chart.areas() == [Area(0, 7, 10, True), Area(1, 10, 12, False), Area(2, 10, 12, True)]


def test_the_published_baseline_counts_where_there_is_one():
    three = [series(Role.ACTUAL, 5, 5), series(Role.BASELINE, 10, 10), series(Role.PUBLISHED, np.nan, 8)]
    assert [area.high for area in DayChart("", "kW", three, [0, 1]).areas()] == [10, 8]


def test_without_a_baseline_only_measured_delivery_has_an_area():
    alone = [series(Role.ACTUAL, 5)]
    assert DayChart("", "MW", alone, [0]).areas() == []
    assert DayChart("", "MW", alone, [0], measures_delivery=True).areas() == [Area(0, 0, 5, True)]


def test_an_event_is_shaded_in_unbroken_stretches():
    assert DayChart("", "kW", [], [95, 4, 5, 9]).event_runs() == [(4, 6), (9, 10), (95, 96)]
