from tests.bidders import bidders
from vpp_desk.markets.common.notices import member_notices


def test_a_member_gets_one_notice_with_only_its_own_accounts_lines(english):
    lines = {"A1": ["first"], "C1": ["other"], "A2": ["second"]}
    factory, charger = member_notices(bidders(), lines, opening="Opening", closing="")
    assert factory.text.split("\n") == ["Dear 甲厂,", "Opening", "first", "second", "示例运营商"]
    assert charger.text.split("\n") == ["Dear 乙充电,", "Opening", "other", "示例运营商"]
