from datetime import date
from decimal import Decimal

import pytest

from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, MEMBERS
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.members import account_status as roster
from vpp_desk.services.members import accounts as members
from vpp_desk.services.members import contracts
from vpp_desk.services.tables.records import save_rows

YEAR = {"market": "sichuan", "start": date(2026, 1, 1), "end": date(2026, 12, 31), "package": "fixed", "price": 2}


@pytest.fixture
def held(portfolio):
    """Two members; account 1 won an hour on 15 July."""
    names = {"1": "示例甲", "2": "示例甲", "3": "示例乙"}
    save_rows(portfolio, ACCOUNTS, [{"account": n, "member": m, "category": "industrial"} for n, m in names.items()])
    save_rows(portfolio, CONTRACTS, [YEAR | {"account": number} for number in "12"])
    hour = {"day": date(2026, 7, 15), "hour": 14}
    save_rows(portfolio, all_tables()["sichuan_events"], [hour | {"clearing_price": 2}])
    save_rows(portfolio, all_tables()["sichuan_awards"], [hour | {"account": "1", "bid_kw": 100, "award_kw": 100}])
    return portfolio


def periods(portfolio, account):
    return [(str(r["start"]), str(r["end"]), r["price"]) for r in portfolio.source().rows(CONTRACTS, account=account)]


def codes(findings):
    return [finding.code for finding in findings]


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


def test_only_what_has_no_history_can_be_deleted(held):
    with pytest.raises(Refused, match="2026-07-15"):
        contracts.save_contracts(held, CONTRACTS, [], [("1", "sichuan", YEAR["start"])])
    with pytest.raises(Refused, match="历史记录"):
        members.delete_account(held, "1")
    members.delete_account(held, "2")
    assert (list(held.source().accounts), len(periods(held, "1")), periods(held, "2")) == (["1", "3"], 1, [])


def test_a_member_is_renamed_with_all_its_accounts_but_never_merged_by_accident(held):
    members.save_member(held, "示例甲", {"member": "示例甲", "member_id": None, "mobile": "000"})
    with pytest.raises(Refused):
        members.save_member(held, "示例甲", {"member": "示例乙", "member_id": None})
    members.save_member(held, "示例甲", {"member": "示例乙", "member_id": "A", "mobile": "000"})
    assert [(a.member, a.member_key) for a in held.source().accounts.values()] == [("示例乙", "A")] * 2 + [
        ("示例乙",) * 2
    ]
    assert [(row["member_key"], row["mobile"]) for row in held.source().rows(MEMBERS)] == [("A", "000")]


@pytest.mark.parametrize(("today", "expected"), [(date(2026, 11, 16), {}), (date(2026, 11, 17), {"2": YEAR["end"]})])
def test_a_contract_is_ending_soon_unless_another_follows(held, today, expected):
    save_rows(held, CONTRACTS, [YEAR | {"account": "1", "start": date(2027, 1, 1), "end": date.max}])
    assert roster.expiring(held.source(), "sichuan", today) == expected
