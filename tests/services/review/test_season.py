import pytest

from tests.reviewed import FIRST, SECOND, reviewed_source
from vpp_desk.analysis.review.scorecards import scorecards
from vpp_desk.core.findings import Refused
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.services.load.curves import correct_points
from vpp_desk.services.review import member_reports
from vpp_desk.services.review import season as review


@pytest.fixture
def held(portfolio):
    save_source(portfolio, reviewed_source())
    return portfolio


def report_of(portfolio, account):
    key = portfolio.source().accounts[account].member_key
    return member_reports.member_reports(portfolio, "sichuan", [key], "2026-07", "2026-07")[0]


def test_a_season_follows_a_correction(held):
    season = review.Season(held)
    assert [month.operator_fen for month in season.months("2026-01", "2026-12")] == [35000]
    correct_points(held, "02", FIRST, {66: 400}, "复核")
    assert [month.operator_fen for month in season.months("2026-01", "2026-12")] == [40000]


def test_every_market_and_closed_month_of_the_demo_adds_up_by_member(demo):
    months = review.Season(demo).months("2026-06", "2026-09", margins=True)
    cards = scorecards(months)
    assert sum(card.net_fen for card in cards) == sum(month.members_fen for month in months)
    assert len({month.market for month in months}) == 5
    for month in months:
        assert abs(month.operator_fen - sum(month.margin_fen.values())) <= abs(month.market_fen) // 100, month.market


def test_a_long_report_charts_the_costliest_and_says_so(held, monkeypatch):
    monkeypatch.setattr(member_reports, "REPORT_CHARTS", 1)
    report = report_of(held, "01")
    assert [sheet.performance.day for sheet in report.events] == [SECOND]
    assert (report.card.net_fen, "共 2 户次" in str(report.notes[0])) == (57400, True)


def test_a_day_that_another_members_gap_holds_up_is_named_without_naming_them(held):
    correct_points(held, "03", FIRST, dict.fromkeys(range(60, 80)), "表计故障")
    report = report_of(held, "01")
    assert report.card.net_fen == 15000 - 17600
    assert [str(note).split("：")[-1] for note in report.notes] == ["2026-07-15"]


def test_a_member_that_took_no_part_gets_no_report(held):
    with pytest.raises(Refused, match="没有参与响应"):
        report_of(held, "04")
