import pytest

from tests.markets.shanxi_reserve.making import Supplier


@pytest.fixture
def pool():
    return Supplier().member("A").follow()


def test_only_the_shortfall_beyond_the_limit_is_scored(pool):
    (scored,) = pool.award().record([64], actual_mw="9.6").record([65], actual_mw=9).settle().performance()
    assert scored[2:] == (50_000_000, 49_650_000, 125_000, 20, 19, 0)
