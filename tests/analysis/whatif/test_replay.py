from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reports.statements.books import fill
from vpp_desk.analysis.overlay import Scenario
from vpp_desk.analysis.whatif.replay import Replay
from vpp_desk.analysis.whatif.solvers import equal_fixed_price, nearest, share_for_margin
from vpp_desk.core.findings import Refused
from vpp_desk.core.month_end_tables import ADJUSTMENTS
from vpp_desk.core.portfolio_tables import PARAMETERS
from vpp_desk.core.rules import ALWAYS, shipped
from vpp_desk.markets import all_markets, market
from vpp_desk.services.settlement.settling import settle
from vpp_desk.services.tables.records import save_rows


def replay_of(portfolio, market_id, *months):
    return Replay(market(market_id), [settle(portfolio, market_id, month) for month in months])


@pytest.fixture
def replay(portfolio):
    """100 and 200 kWh at 2.5 yuan, with a floor of 1 and α of 80%."""
    fill(portfolio, ["示例甲", "示例乙"])
    return replay_of(portfolio, "sichuan", "2026-07")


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


def test_the_equal_fixed_price(replay):
    assert equal_fixed_price(replay, Scenario()) == ({"package": "fixed", "price": Decimal("2.2")}, 66000, 66000)
    assert equal_fixed_price(replay, Scenario({"member_gain_pct": 50}, ["A1"])).terms["price"] == Decimal("1.75")


def test_the_share_for_a_margin(replay):
    assert share_for_margin(replay, Scenario(), Decimal(15), True) == ({"member_gain_pct": 75}, 11250, 11250)
    assert share_for_margin(replay, Scenario(accounts=["A0"]), Decimal(90), False).terms == {"member_gain_pct": 40}


def test_what_cannot_be_solved_says_why(portfolio, replay):
    with pytest.raises(Refused, match=r"0\.00 至 450\.00"):
        share_for_margin(replay, Scenario(), Decimal(451), False)
    with pytest.raises(Refused, match="不影响"):
        share_for_margin(replay, Scenario({"package": "fixed"}), Decimal(10), True)
    with pytest.raises(Refused, match="不影响"):
        equal_fixed_price(replay_of(portfolio, "sichuan", "2026-06"), Scenario())


@given(st.lists(st.integers(0, 50), min_size=2, max_size=60), st.integers(-5, 1500), st.sampled_from([1, -1]))
def test_the_search_finds_the_nearest_on_any_staircase(rises, wanted, sign):
    amounts = [sign * sum(rises[: at + 1]) for at in range(len(rises))]
    found = nearest(amounts.__getitem__, len(amounts) - 1, sign * wanted)
    if min(amounts) <= sign * wanted <= max(amounts):
        assert abs(amounts[found] - sign * wanted) == min(abs(each - sign * wanted) for each in amounts)
    else:
        assert found is None
