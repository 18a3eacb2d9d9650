"""Fixtures that the tests of several parts share."""

from datetime import date

import pytest

from vpp_desk.markets.sichuan.market import MARKET


@pytest.fixture(scope="session")
def demo_months():
    source = MARKET.demo(2026, date(2026, 10, 14))
    return [MARKET.settle(source, month) for month in ("2026-08", "2026-10")]
