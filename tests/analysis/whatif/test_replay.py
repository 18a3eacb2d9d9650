from decimal import Decimal

import pytest

from tests.analysis.whatif.replays import replay_of
from vpp_desk.analysis.overlay import Scenario
from vpp_desk.core.month_end_tables import ADJUSTMENTS
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.core.rules import ALWAYS, shipped
from vpp_desk.markets import all_markets
from vpp_desk.services.settlement.settling import settle
from vpp_desk.services.tables.records import save_rows


@pytest.mark.parametrize("each", all_markets(), ids=lambda each: each.id)
def test_unchanged_terms_give_the_ledger_to_the_fen(demo, each):
    replay = replay_of(demo, each.id, "2026-08", "2026-09", "2026-10")
    ledger = [line for month in replay.months for line in month.lines]
    assert replay.under(Scenario()).lines == ledger != []
    assert replay.under(Scenario(price_change_pct=Decimal(10))).lines != ledger


@pytest.mark.parametrize(
    ("scenario", "sides"),
    [
        (Scenario({"member_gain_pct": 100}), (75000, 0)),
        (Scenario({"package": "fixed", "price": Decimal(3)}, ["A0"]), (30000, -5000)),
        (Scenario(price=Decimal("0.5")), (30000, -15000)),
        (Scenario(price_change_pct=Decimal(-20)), (54000, 6000)),
    ],
)
def test_other_terms_and_prices_leave_the_portfolio_alone(portfolio, replay, scenario, sides):
    version = portfolio.version()
    assert replay.under(scenario).total == sides
    assert (portfolio.version(), replay.actual().total) == (version, (66000, 9000))


def test_another_reading_gives_what_setting_it_would(demo):
    replay = replay_of(demo, "sichuan", "2026-08")
    moved = 0
    readings = {}
    for name, parameter in shipped("sichuan").items():
        if parameter.is_reading and parameter.column.choices:
            other = next(choice.id for choice in parameter.column.choices if choice.id != parameter.values[0].text)
            readings["sichuan", name] = other
            save_rows(demo, PARAMETERS, [{"market": "sichuan", "parameter": name, "start": ALWAYS, "value": other}])
            lines = replay.under(Scenario(readings=readings)).lines
            assert lines == list(settle(demo, "sichuan", "2026-08").lines)
            moved += lines != replay.actual().lines
    assert moved


def test_an_adjustment_is_carried_over(portfolio, replay):
    entry = {"market": "sichuan", "month": "2026-07", "account": "A0", "reason": "补偿", "adjustment_yuan": Decimal(7)}
    save_rows(portfolio, ADJUSTMENTS, [entry])
    adjusted = replay_of(portfolio, "sichuan", "2026-07")
    assert adjusted.under(Scenario()).lines == adjusted.months[0].lines
    assert adjusted.under(Scenario({"member_gain_pct": 100})).total == (75700, -700)
