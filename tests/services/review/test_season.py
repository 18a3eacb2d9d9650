from tests.reviewed import FIRST
from vpp_desk.analysis.review.scorecards import scorecards
from vpp_desk.services.load.curves import correct_points
from vpp_desk.services.review import season as review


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
