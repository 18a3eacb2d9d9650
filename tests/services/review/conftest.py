import pytest

from tests.reviewed import reviewed_source
from vpp_desk.services.demo.portfolio import save_source


@pytest.fixture
def held(portfolio):
    save_source(portfolio, reviewed_source())
    return portfolio
