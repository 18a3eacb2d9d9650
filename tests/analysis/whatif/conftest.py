import pytest

from tests.analysis.whatif.replays import replay_of
from tests.reports.statements.books import fill


@pytest.fixture
def replay(portfolio):
    """100 and 200 kWh at 2.5 yuan, with a floor of 1 and α of 80%."""
    fill(portfolio, ["示例甲", "示例乙"])
    return replay_of(portfolio, "sichuan", "2026-07")
