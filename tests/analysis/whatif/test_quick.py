from decimal import Decimal

import pytest

from tests.analysis.whatif.sketches import SICHUAN, every_market, member
from vpp_desk.analysis.whatif.quick import Flow, pooling_saved_fen, settle_sketch, waterfall
from vpp_desk.core.findings import Refused
from vpp_desk.markets import market


def test_the_waterfall_shows_what_pooling_saved():
    # Alone, 乙 is 250 kW short of 90%, at 2.75 yuan; the pool is only 150 short. 乙 bears 60% of the pool's charge.
    event = SICHUAN, [member("甲", 500, 550), member("乙", 500, 200)], Decimal("2.5")
    assert [bar[1:] for bar in waterfall(SICHUAN, settle_sketch(*event), pooling_saved_fen(*event))] == [
        (Flow.INCOME, 0, 187500, 187500),
        (Flow.CHARGE, 187500, 118750, -68750),
        (Flow.SAVING, 118750, 146250, 27500),
        (Flow.NET, 0, 146250, 146250),
        (Flow.MEMBER, 146250, 25250, 121000),
        (Flow.MEMBER, 25250, 6000, 19250),
        (Flow.OPERATOR, 0, 6000, 6000),
    ]


@every_market
@pytest.mark.parametrize("share", ["0", "0.4", "1", "1.5"])
def test_the_waterfall_ends_at_the_operators_ledger_total(each, share):
    award = each.example_award_kw
    members = [member("operator", award, award, each), member("operator", award, award * Decimal(share), each)]
    settled = settle_sketch(each, members, each.example_price)
    bars = waterfall(each, settled, pooling_saved_fen(each, members, each.example_price))
    assert bars[-1].amount_fen == sum(line.amount_fen for line in settled.lines if line.party == "operator")
    assert [bar.flow for bar in bars].count(Flow.MEMBER) == 2


@pytest.mark.parametrize(
    ("price", "terms", "where"),
    [("3.01", {}, (None, "market_price")), ("3", {"price": Decimal(4)}, (2, "price")), ("3", {"price": None}, (2, ""))],
)
def test_what_cannot_be_settled_is_refused_with_its_place(price, terms, where):
    with pytest.raises(Refused) as refusal:
        settle_sketch(SICHUAN, [member("甲", 500, 500), member("乙", 500, 500, **terms)], Decimal(price))
    assert {(each.row, each.column) for each in refusal.value.findings} == {where}


def test_pooling_saves_in_a_market_that_judges_the_pool_as_one_unit():
    shanxi = market("shanxi-response")
    price = Decimal(150)
    weak = member("乙", 5000, 3000, shanxi)
    strong = member("甲", 5000, 6000, shanxi)
    alone = [line for line in settle_sketch(shanxi, [weak], price).lines if line.item in shanxi.charge_items]
    assert pooling_saved_fen(shanxi, [strong, weak], price) == -sum(line.amount_fen for line in alone) > 0
