import numpy as np

from vpp_desk.core.charts import DayChart, Role, Series
from vpp_desk.ui.charts.looks import Mark, legend_of


def limit(label, kw):
    values = np.full(96, np.nan)
    values[68:70] = kw
    return Series(label, Role.BAND, values)


def test_two_limits_of_one_name_are_shaded_and_a_lone_one_stays_a_line():
    limits = [("inner", 120), ("inner", 80), ("outer", 150), ("outer", 50), ("pass mark", 90)]
    chart = DayChart("", "kW", [limit(*each) for each in limits])
    assert [(band.label, band.low[68], band.high[68], band.slots().tolist()) for band in chart.bands()] == [
        ("inner", 80, 120, [68, 69]),
        ("outer", 50, 150, [68, 69]),
    ]
    inner, outer, lone = (look for _, look in legend_of(chart))
    assert (inner.mark, outer.mark, lone.mark) == (Mark.AREA, Mark.AREA, Mark.LINE)
    assert inner.opacity > outer.opacity
