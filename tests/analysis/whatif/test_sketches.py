from decimal import Decimal

import pytest

from vpp_desk.analysis.whatif import compare
from vpp_desk.analysis.whatif.inputs import example_terms
from vpp_desk.analysis.whatif.quick import Flow, pooling_saved_fen, settle_sketch, waterfall
from vpp_desk.core.findings import Refused
from vpp_desk.markets import all_markets, market

SICHUAN = market("sichuan")
every_market = pytest.mark.parametrize("each", all_markets(), ids=lambda each: each.id)


def member(name, award, delivered, of=SICHUAN, **terms):
    return {"member": name, "award_kw": Decimal(award), "delivered_kw": Decimal(delivered)} | example_terms(of) | terms


def compared(**changes):
    return compare.compare(SICHUAN, compare.example(SICHUAN) | {id: Decimal(value) for id, value in changes.items()})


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


def test_break_evens_and_losses_of_a_full_delivery():
    found = compared()  # floor 1 with α 80% against a fixed 1.75, which meet at 1 + 0.75 ÷ 0.8
    named = [(e.price, e.better_below.terms["package"], e.better_above.terms["package"]) for e in found.break_evens]
    assert named == [
        (1, "floor_share", "direct"),
        (Decimal("1.75"), "fixed", "direct"),
        (Decimal("1.9375"), "fixed", "floor_share"),
    ]
    assert [(each.low, each.high) for each in found.losses] == [(0, 1), (0, Decimal("1.75"))]
    assert [splits[-1] for splits in found.splits] == [(130000, 20000), (87500, 62500), (150000, 0)]


def test_an_operator_that_bears_the_charges_can_lose_at_every_price():
    found = compared(delivered_kw=100, member_charge_pct=0)
    assert [(each.low, each.high) for each in found.losses] == [(0, 3), (0, 3)]


def test_packages_that_only_draw_level_have_no_break_even():
    found = compared(price=0, member_gain_pct=100, fixed_price=0)
    assert (found.break_evens, found.losses) == ([], [])


@every_market
def test_no_package_changes_what_the_market_pays(each):
    found = compare.compare(each, compare.example(each))
    assert len(found.deals) > 1
    assert len({tuple(map(sum, splits)) for splits in found.splits}) == 1
    assert any(split.member_fen > 0 for split in found.splits[0])
