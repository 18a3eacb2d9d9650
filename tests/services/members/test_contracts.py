from datetime import date
from decimal import Decimal

import pytest

from tests.services.members.scene import YEAR, codes, periods
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.services.members import contracts


def test_terms_for_a_period_leave_the_other_days_as_they_were(held):
    summer = {"start": date(2026, 7, 1), "end": date(2026, 8, 31), "package": "fixed", "price": Decimal("1.5")}
    assert codes(contracts.apply_terms(held, "sichuan", ["1", "3"], summer)) == ["terms-reach-back"]
    assert periods(held, "1") == [
        ("2026-01-01", "2026-06-30", 2),
        ("2026-07-01", "2026-08-31", Decimal("1.5")),
        ("2026-09-01", "2026-12-31", 2),
    ]
    assert (len(periods(held, "2")), len(periods(held, "3"))) == (1, 1)


def test_terms_above_the_cap_change_nobodys_contract(held):
    with pytest.raises(Refused):
        contracts.apply_terms(held, "sichuan", ["1", "2"], YEAR | {"start": date(2026, 7, 1), "price": Decimal("3.01")})
    assert periods(held, "1") == [("2026-01-01", "2026-12-31", 2)]


def test_renewal_repeats_the_terms_and_names_who_was_left_out(held):
    period = {"start": date(2026, 12, 1), "end": date(2027, 12, 31), "signed_on": date(2026, 11, 20)}
    assert codes(contracts.renew(held, "sichuan", ["1", "3"], period)) == ["not-renewed"]
    assert periods(held, "1")[1] == ("2027-01-01", "2027-12-31", 2)
    with pytest.raises(Refused, match="2027-12-31"):
        contracts.renew(held, "sichuan", ["1"], period)


@pytest.mark.parametrize(("end", "expected"), [(15, []), (14, ["left-without-contract"])])
def test_ending_a_contract_before_an_award_is_warned_of(held, end, expected):
    row = YEAR | {"account": "1", "end": date(2026, 7, end)}
    assert codes(contracts.save_contracts(held, CONTRACTS, [row], [CONTRACTS.key_of(row)])) == expected
