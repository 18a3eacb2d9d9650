from decimal import Decimal

from tests.analysis.whatif.sketches import compared, every_market
from vpp_desk.analysis.whatif import compare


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
