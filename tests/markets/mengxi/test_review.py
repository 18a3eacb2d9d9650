from datetime import datetime

from tests.markets.mengxi.build import DAY, award, flat, invited, pool
from vpp_desk.markets.mengxi.review import statistics


def test_the_four_ratings():
    source = award(invited("2026-07-01", DAY, source=pool("A", "B")), "A", 400, hours=(18, 19))
    source.add_load("A", DAY, flat(800, dict.fromkeys(range(72, 76), 500)))
    ratings = statistics(source, "2026-07", datetime(2026, 8, 1))[0]
    assert [row[1] for row in ratings.rows] == ["50.0%", "50.0%", "75.0%", "0.5 MW"]
