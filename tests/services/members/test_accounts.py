import pytest

from tests.services.members.scene import YEAR, periods
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import CONTRACTS, MEMBERS
from vpp_desk.services.members import accounts as members
from vpp_desk.services.members import contracts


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
