from vpp_desk.core.i18n import tr
from vpp_desk.markets import MARKET_IDS
from vpp_desk.ui.pages.bids.statistics import StatisticsView


def test_every_market_but_sichuan_has_a_tab_of_running_counts(demo_ui):
    for market_id in MARKET_IDS:
        tabs = demo_ui.open("bids", "2026-09", market_id).tabs
        titles = [tabs.tabText(index) for index in range(tabs.count())]
        assert (tr("Running counts") in titles) == (market_id != "sichuan"), market_id
        if market_id != "sichuan":
            demo_ui.tab(tr("Running counts"))
            assert demo_ui.find(StatisticsView).view.grid.fields, market_id
