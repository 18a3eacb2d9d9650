"""A few days of load, each in another state."""

from datetime import date

from vpp_desk.core.curves import curve

DAY = date(2026, 7, 2)
WHOLE = [100 + slot for slot in range(96)]


def put(portfolio, account, day, points, spread=False):
    with portfolio.change("import", "meter.csv") as change:
        change.put_load([account], [f"2026-07-{day:02d}"], curve(points)[None], spread)
