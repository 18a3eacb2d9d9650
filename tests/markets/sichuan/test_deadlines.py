from datetime import date, datetime

import pytest

from tests.markets.sichuan.example import DAY, Example, july
from vpp_desk.core.month_end_tables import EXCHANGE_LINES
from vpp_desk.core.portfolio_tables import OPERATOR
from vpp_desk.markets.sichuan.market import MARKET
from vpp_desk.markets.sichuan.tables import EMERGENCY

pytestmark = pytest.mark.usefixtures("english")


def due(example, now):
    return {
        str(task.title): str(task.due)[5:16] for task in MARKET.tasks(example, datetime.fromisoformat(f"2026-{now}"))
    }


def dues(example, now):
    """Without the monthly reserve's, which show from the 18th."""
    return [when for title, when in due(example, now).items() if "reserve" not in title]


def won():
    return Example().account("A").event().award("A", 100)


def test_a_demand_is_to_be_bid_for_by_half_past_nine():
    assert due(Example().event(None), "07-14 17:00") == {
        "Bid day-ahead for 2026-07-15": "07-14 21:30",
        "The result for 2026-07-15 is published": "07-14 22:00",
    }
    assert due(Example().event(None), "07-16 09:00") == {}


def test_published_baselines_entered_before_bidding_are_no_bid():
    example = Example().account("A").event(None).award("A", 0, baseline_avg_kw=900, baseline_max_kw=950)
    assert "Bid day-ahead for 2026-07-15" in due(example, "07-14 17:00")
    assert due(example.award("A", 0, bid_kw=100), "07-14 17:00") == {}


def test_awards_without_a_price_block():
    tasks = MARKET.tasks(won().event(None), datetime(2026, 7, 16))
    assert [str(task.title) for task in tasks if task.blocking] == ["Enter the clearing price for 2026-07-15"]


def test_after_the_event_the_next_step_of_others_and_our_appeal_are_shown():
    appeal = {"Check the statement for 2026-07-15, and appeal if it is wrong": "07-24 23:59"}
    assert due(won(), "07-16 09:00") == {"The grid sends the load of 2026-07-15": "07-21 23:59", **appeal}
    assert (
        due(won(), "07-22 09:00").items() >= {"The daily statement for 2026-07-15 is published": "07-23 23:59"}.items()
    )
    assert due(won(), "07-27 09:00")["The grid answers the appeal (2026-07-15)"] == "07-27 18:00"
    assert due(won(), "07-29 09:00") == {}


def test_an_imported_statement_sets_the_appeals_day_and_is_no_longer_awaited():
    line = {"market": "sichuan", "month": "2026-07", "party": "A", "period": str(DAY), "item": "response_fee"}
    early = won().add(EXCHANGE_LINES, {**line, "amount": 1, "published_on": july(21)})
    appeal = "Check the statement for 2026-07-15, and appeal if it is wrong"
    found = {title: when for title, when in due(early, "07-22 09:00").items() if "reserve" not in title}
    assert found == {appeal: "07-22 23:59"}
    assert appeal not in due(early, "07-23 09:00")


@pytest.mark.parametrize(
    ("day", "published", "expected"),
    [
        (DAY, july(23), ["07-24 23:59", "07-24 18:00", "07-27 18:00"]),
        (DAY, july(28), ["07-29 23:59", "07-29 18:00", "07-30 18:00"]),  # late data moves them all
        (date(2026, 9, 22), date(2026, 10, 8), ["10-09 23:59", "10-09 18:00", "10-10 18:00"]),  # a working Saturday
    ],
)
def test_appeal_deadlines(day, published, expected):
    assert [str(when)[5:16] for _, when in MARKET.appeal_deadlines(Example(), day, published)] == expected


def test_an_emergency_call_from_objection_to_settlement_notice():
    assert due(Example().account("A").call("A"), "07-16 09:00") == {
        "Object to the emergency notice for 2026-07-15, if it is wrong": "07-17 23:59",
        "Sign the emergency confirmation for 2026-07-15": "08-07 23:59",
    }
    assert due(Example().account("A").call("A", 90), "08-03 09:00") == {
        "The grid posts the emergency settlement for 2026-07-15": "08-14 23:59"
    }


def called(confirmed_kw=None, **days):
    example = Example().account("A").account("B").call("A", confirmed_kw).call("B", confirmed_kw)
    return example.add(EMERGENCY, {"day": DAY, "hour": 20, "account": "B", **days})


def test_the_review_of_an_objection_is_awaited_once_the_objection_period_is_over():
    review = "The grid reviews the objection to the emergency notice for 2026-07-15"
    assert due(called(), "07-18 09:00")[review] == "07-24 23:59"
    assert review not in due(called(), "07-25 09:00")


def test_the_days_entered_for_an_emergency_call_move_its_later_steps():
    assert dues(called(notice_on=july(20)), "07-21 09:00") == ["07-22 23:59", "08-12 23:59"]
    disputed = dues(called(notice_on=july(20), objected_on=july(21)), "07-21 09:00")
    assert disputed == ["07-22 23:59", "07-28 23:59", "08-18 23:59"]  # 15 workdays after the review
    assert dues(called(90, confirmed_on=july(24)), "07-27 09:00") == ["07-31 23:59"]
    assert due(called(90, confirmed_on=july(24)), "08-03 09:00") == {}


def test_the_reserve_round_shows_until_its_result_is_entered():
    assert due(Example(), "06-10 09:00") == {}
    assert due(Example(), "06-24 09:00") == {
        "The reserve demand for 2026-07 is published": "06-25 14:00",
        "Bid for the reserve of 2026-07": "06-28 11:30",
    }
    assert due(Example().account("A").reserve("A", (100, 3)), "06-28 11:45") == {}


@pytest.mark.parametrize(
    ("bond_yuan", "titles"),
    [(None, ["Enter the performance bond"]), ("7999999.99", ["Top up the performance bond"]), (8_000_000, [])],
)
def test_a_retailers_bond(bond_yuan, titles):
    assert list(due(Example("retailer").add(OPERATOR, {"bond_yuan": bond_yuan}), "07-10 09:00")) == titles


def test_a_retailer_applies_within_three_workdays_of_lodging_its_bond():
    retailer = Example("retailer").add(OPERATOR, {"bond_yuan": 8_000_000, "bond_lodged_on": july(9)})  # a Thursday
    assert due(retailer, "07-14 09:00") == {"Apply to take part as a retailer, if not yet done": "07-14 23:59"}
    assert due(retailer, "07-15 09:00") == {}


def test_only_a_retailer_is_reminded_to_pay_a_negative_result():
    retailer = won().add(OPERATOR, {"operator_kind": "retailer", "bond_yuan": 8_000_000})
    assert due(retailer, "08-03 09:00") == {"Pay the result of 2026-07, if it is negative": "08-14 23:59"}
    assert due(retailer, "08-17 09:00") == {"Pay the result of 2026-07, if a reminder has come": "08-19 23:59"}
    assert dues(retailer, "08-20 09:00") == []
    assert due(won(), "08-03 09:00") == {}


def test_the_payment_for_an_event_early_in_the_month_stays_until_it_is_due():
    retailer = Example("retailer").add(OPERATOR, {"bond_yuan": 8_000_000}).event(day=july(1))
    assert dues(retailer, "08-19 09:00") == ["08-19 23:59"]
