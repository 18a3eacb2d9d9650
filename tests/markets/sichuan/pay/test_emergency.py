"""Emergency calls (§8.3)."""

from tests.markets.sichuan.example import Example


def test_an_emergency_call_is_paid_by_the_hour_on_its_confirmation_without_a_contract():
    example = Example().account("A", usual_kw=None, contract=False)
    example.call("A", "100.025").call("A", "100.025", hour=21).call("A", 0, hour=22)
    assert example.ledger() == {("A", "emergency_fee"): "40.02"}


def test_an_unconfirmed_call_is_only_estimated_and_holds_nothing_up():
    settled = Example().account("A").call("A").metered("A", 920, hour=20).settled()
    assert (settled.lines, settled.unsettled) == ([], [])
    assert settled.provisional == [("A", "2026-07-15", "emergency_fee", 1600)]
