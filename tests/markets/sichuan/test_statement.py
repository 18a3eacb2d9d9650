"""Details and check sheets."""

from hypothesis import assume, given

from tests.markets.formulas import recalculated_fen
from tests.markets.sichuan import reference


def test_the_demos_check_sheets_reach_the_ledger(demo_months):
    for settled in demo_months:
        for account in settled.source.accounts:
            assert recalculated_fen(settled.checks([account])) == sum(
                line.amount_fen for line in settled.lines if line.party == account
            )
            assert {row[0] for grid in settled.details([account]) for row in grid.rows} <= {account}


@given(reference.days())
def test_any_check_sheet_reaches_the_ledger(day):
    members, _ = day
    assume(members[0]["usual"] < 10**6)  # beyond that a spreadsheet's fifteen digits do not reach the fen
    settled = reference.example(*day).settled()
    assert recalculated_fen(settled.checks([member["account"] for member in members])) == sum(
        line.amount_fen for line in settled.lines if line.party != "operator"
    )
