import pytest

from tests.bidders import (
    bidders,
    store,
)


@pytest.fixture
def held(portfolio):
    return store(portfolio, bidders())
