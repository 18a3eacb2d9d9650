import sqlite3
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from tests.bidders import (
    DAY,
    DAY_AHEAD,
    DEMAND,
    EMERGENCY_ROUND,
    NOW,
    RESERVE_DEMAND,
    RESERVE_ROUND,
    bidders,
    store,
    with_cells,
)
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.markets import market
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY, EVENTS, RESERVE
from vpp_desk.reports.bid_workbook import ColumnChoice, fitted
from vpp_desk.services.bids import advising, awarding, drafting, lookup, submitting
from vpp_desk.services.bids.tasks import with_bids
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.bids import State

pytestmark = pytest.mark.usefixtures("english")


@pytest.fixture
def held(portfolio):
    return store(portfolio, bidders())


def drafted(held, round=DAY_AHEAD, demand=DEMAND, **cells):
    bid = drafting.start(held, round, demand)
    bid.rows = with_cells(bid.rows, **cells)
    drafting.save_draft(held, bid, NOW)
    return bid


def submitted(held, *args, **cells):
    submitting.submit(held, bid := drafted(held, *args, **cells), NOW)
    return bid


def record(held, bid, price):
    prices = {"price_17": Decimal(price), "price_18": Decimal(price), "undecided": "won"}
    bid.results = bid.sheet.fill_results(bid.rows, bid.results, prices)
    return awarding.record_result(held, bid, NOW)


def test_a_draft_may_break_rules_but_is_not_submitted_so(held):
    bid = drafting.reopen(held, DAY_AHEAD, drafted(held, A1={"kw_17": 55}).id)
    assert bid.rows[0]["kw_17"] == 55
    with pytest.raises(Refused, match="steps of 10"):
        submitting.submit(held, bid, NOW)
    assert lookup.saved_bids(held, [DAY_AHEAD])[0].state is State.DRAFT
    assert not held.source().rows(EVENTS)


def test_submitting_checks_against_the_portfolio_as_it_is_now(held):
    bid = drafted(held)
    save_rows(held, ACCOUNTS, [{"account": "A1", "max_kw": 300}])
    with pytest.raises(Refused, match="maximum response of 300"):
        submitting.submit(held, bid, NOW)
    save_rows(held, ACCOUNTS, [{"account": "A1", "closed_on": date(2026, 10, 1)}])
    with pytest.raises(Refused, match="has changed"):
        submitting.submit(held, bid, NOW)
    assert "taken out of the draft: A1" in str(drafting.reopen(held, DAY_AHEAD, bid.id).notes[0])


def test_a_submitted_bid_stays_as_it_was(held):
    bid = submitted(held, A1={"kw_17": 350})
    save_rows(held, ACCOUNTS, [{"account": "A1", "member": "改名", "max_kw": 100}])
    again = drafting.reopen(held, DAY_AHEAD, bid.id)
    assert again.rows == bid.rows
    assert again.sheets[0].rows[0] == [str(DAY), "A1", "甲厂", "成都", "17:00-18:00", 350, 1]
    for statement in ("UPDATE bids SET cells = '{}'", "DELETE FROM bids"):
        with pytest.raises(sqlite3.IntegrityError):
            held.conn.execute(statement)


def test_a_second_window_cannot_overwrite_or_resubmit(held):
    bid = drafted(held)
    other = drafting.reopen(held, DAY_AHEAD, bid.id)
    submitting.submit(held, bid, NOW)
    for act in (drafting.save_draft, submitting.submit):
        with pytest.raises(Refused, match="meanwhile"):
            act(held, other, NOW)


def test_the_deadline_and_a_second_bid_draw_warnings(held):
    first = submitted(held)
    second = drafted(held)
    closes = first.sheet.deadline
    assert [each.code for each in submitting.review(held, second, closes)] == ["bid-twice"]
    submitting.withdraw(held, first.id)
    assert submitting.review(held, second, closes) == []
    assert [each.code for each in submitting.review(held, second, closes + timedelta(seconds=1))] == ["deadline"]


def test_another_demand_keeps_what_was_typed_and_refills_the_rest(held):
    draft = drafted(held, A1={"kw_18": 70})
    bid = drafting.start(held, DAY_AHEAD, DEMAND | {"hours": "18:00-20:00"}, draft)
    assert (bid.id, bid.rows[0]["kw_18"], bid.rows[0]["kw_19"]) == (draft.id, 70, 400)


def test_losing_bids_are_recorded_and_a_published_baseline_survives(held):
    published = {"bid_kw": 0, "award_kw": 0, "baseline_avg_kw": 900, "baseline_max_kw": 950}
    save_rows(held, AWARDS, [{"day": DAY, "hour": 18, "account": "A1", **published}])
    assert record(held, submitted(held), "1.5") == []
    rows = {row["account"]: row for row in held.source().rows(AWARDS, hour=18)}
    assert (rows["A2"]["bid_kw"], rows["A2"]["award_kw"]) == (200, 0)
    assert (rows["A1"]["award_kw"], rows["A1"]["baseline_avg_kw"]) == (400, 900)


def test_emptying_a_published_baseline_in_the_result_clears_that_one_only(held):
    bid = submitted(held)
    bid.results = [row | {"baseline_avg_kw": Decimal(900), "baseline_max_kw": Decimal(950)} for row in bid.results]
    record(held, bid, 3)
    bid = drafting.reopen(held, DAY_AHEAD, bid.id)
    emptied = bid.results[0] = bid.results[0] | {"baseline_avg_kw": None, "baseline_max_kw": None}
    awarding.record_result(held, bid, NOW)
    kept = {(row["account"], row["hour"]): row["baseline_avg_kw"] for row in held.source().rows(AWARDS)}
    assert kept.pop((emptied["account"], emptied["hour"])) is None and set(kept.values()) == {900}


def test_emptying_a_confirmation_puts_its_call_back_to_waiting(held):
    demand = {"day": DAY, "hours": "17:00-18:00", "clearing_price": Decimal(2)}
    bid = submitted(held, EMERGENCY_ROUND, demand, A1={"kw_17": 300})
    for confirmed in (Decimal(280), None):
        bid.results = [row | {"confirmed_kw": confirmed} for row in bid.results]
        awarding.record_result(held, bid, NOW)
        assert [(row["called_kw"], row["confirmed_kw"]) for row in held.source().rows(EMERGENCY)] == [(300, confirmed)]


def test_a_reopened_draft_still_has_its_advice(held):
    bid = drafting.start(held, DAY_AHEAD, DEMAND, stance="bold")
    drafting.save_draft(held, bid, NOW)
    again = drafting.reopen(held, DAY_AHEAD, bid.id)
    assert again.stance == "bold" and not advising.departs_from(again.advice, again.sheet, again.rows)
    assert again.advice.figures == [(str(name), str(value)) for name, value in bid.advice.figures] != []
    again.rows = with_cells(again.rows, A1={"kw_17": 20})
    drafting.save_draft(held, again, NOW)
    again = drafting.reopen(held, DAY_AHEAD, bid.id)
    assert advising.departs_from(again.advice, again.sheet, again.rows)


def test_the_demo_has_a_past_bid_that_agrees_with_its_awards(demo):
    (saved,) = lookup.saved_bids(demo, [DAY_AHEAD])
    bid = drafting.reopen(demo, DAY_AHEAD, saved.id)
    awards = demo.source().rows(AWARDS, bid.demand["day"], bid.demand["day"])
    assert saved.state is State.CLEARED
    for name in ("bid_kw", "award_kw"):
        assert sum(row[name] for row in bid.results) == sum(row[name] for row in awards) > 0


def test_a_second_bid_for_other_accounts_leaves_the_firsts_awards(held):
    nothing = {"kw_17": 0, "kw_18": 0}
    record(held, submitted(held, A2=nothing), 3)
    record(held, submitted(held, A1=nothing, C1=nothing, V1=nothing), 3)
    assert [row["award_kw"] for row in held.source().rows(AWARDS, hour=18)] == [400, 200, 60, 170]


def test_a_corrected_result_takes_back_what_the_first_wrote(held):
    bid = submitted(held, RESERVE_ROUND, RESERVE_DEMAND, A1={"price": 3})
    record(held, bid, 4)
    assert "A1" in held.source().read(RESERVE)["account"]
    record(held, drafting.reopen(held, RESERVE_ROUND, bid.id), 2)
    assert {(row["account"], row["reserve_price"]) for row in held.source().rows(RESERVE)} == {
        ("A2", 2), ("C1", 2), ("V1", 2),
    }  # fmt: skip


def test_withdrawn_calls_go_unless_their_replacement_has_them_too(held):
    demand = {"day": DAY, "hours": "17:00-18:00", "clearing_price": Decimal(2)}
    first = submitted(held, EMERGENCY_ROUND, demand, A1={"kw_17": 100}, A2={"kw_17": 50})
    submitted(held, EMERGENCY_ROUND, demand, A2={"kw_17": 0})
    submitting.withdraw(held, first.id)
    assert list(held.source().read(EMERGENCY)["account"]) == ["A1"]


def test_the_desk_follows_a_bid_from_draft_to_result(held):
    def ours():
        sichuan = market("sichuan")
        tasks = with_bids(held, sichuan, sichuan.tasks(held.source(), NOW))
        return [f"{task.title} {task.detail}" for task in tasks if task.ours and task.place.view == DAY_AHEAD.id]

    save_rows(held, EVENTS, [{"day": DAY, "hour": 17}])
    bid = drafted(held)
    assert "A draft was saved" in ours()[0]
    submitting.submit(held, bid, NOW)
    assert ours()[0].startswith("Enter the result")
    due = [
        each.due
        for each in with_bids(held, market("sichuan"), market("sichuan").tasks(held.source(), NOW))
        if each.ours
    ]
    assert datetime.combine(DAY - timedelta(1), time(23, 59)) in due
    record(held, bid, 3)
    assert ours() == []


def test_a_saved_layout_takes_in_columns_that_it_has_not_seen():
    saved = [[ColumnChoice("price", "报价"), ColumnChoice("17h", "17h"), ColumnChoice("account", "户号", False)]]
    (choices,) = fitted(saved, [Grid("", [Field("account"), Field("18h"), Field("price")], [])])
    assert choices == [saved[0][0], saved[0][2], ColumnChoice("18h", "18h")]
