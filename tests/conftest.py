import os
from datetime import date

import pytest
from hypothesis import HealthCheck, settings

from vpp_desk.core import i18n
from vpp_desk.store.portfolio import Portfolio

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "quick", max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

DEMO_TODAY = date(2026, 10, 14)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """Preferences and logs go to the test's folder, and every test starts in Chinese."""
    monkeypatch.setenv("VPP_DESK_HOME", str(tmp_path / "home"))
    i18n.set_language(i18n.CHINESE)


@pytest.fixture
def english():
    i18n.set_language(i18n.ENGLISH)


@pytest.fixture
def portfolio(tmp_path):
    with Portfolio.create(tmp_path / "test.vppdesk") as made:
        yield made


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    from vpp_desk.services.demo.portfolio import make_demo

    path = tmp_path_factory.mktemp("demo") / "demo.vppdesk"
    make_demo(path, DEMO_TODAY).close()
    return path


@pytest.fixture
def demo(demo_file, tmp_path):
    """A copy of the demo, as of DEMO_TODAY, that a test may change."""
    path = tmp_path / "demo.vppdesk"
    path.write_bytes(demo_file.read_bytes())
    with Portfolio.open(path) as opened:
        yield opened
